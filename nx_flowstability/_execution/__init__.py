"""What a scan and multilevel flow stability share to run: workers, progress and a checkpoint."""

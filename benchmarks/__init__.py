"""Speed and accuracy beside the peers. Run from the checkout: make bench, make accuracy."""

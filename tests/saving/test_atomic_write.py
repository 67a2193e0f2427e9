import os

import pytest

from nx_flowstability._saving.atomic_write import check_writable, write_file

pytestmark = pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="descriptors have no names")


@pytest.mark.parametrize("mode", ["ab", "wb"])
@pytest.mark.parametrize("through_link", [False, True])
def test_an_open_log_keeps_what_it_held_and_what_comes_after(tmp_path, mode, through_link):
    with open(tmp_path / "log", mode, buffering=0) as log:
        path = f"/dev/fd/{log.fileno()}"
        if through_link:  # as /dev/stdout is
            os.symlink(path, tmp_path / "link")
            path = tmp_path / "link"
        log.write(b"before ")
        check_writable(path)
        write_file(path, b"content")
        log.write(b" after")
    assert (tmp_path / "log").read_text() == "before content after"


def test_a_descriptor_that_is_open_for_reading_is_refused_at_once(tmp_path):
    (tmp_path / "edges").write_text("a,b")
    with open(tmp_path / "edges") as file, pytest.raises(OSError, match="/dev/fd/"):
        check_writable(f"/dev/fd/{file.fileno()}")
    assert (tmp_path / "edges").read_text() == "a,b"

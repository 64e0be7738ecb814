from tests.support.fuzzing import FORMATS, damaged_upload, read_everywhere


def test_damaged_files_of_every_format_are_read_or_refused_with_a_reason():
    uploads = map(damaged_upload, range(72))
    outcomes = {(upload.format, read_everywhere(upload)) for upload in uploads}
    # Damage that every reader refused at the door would test nothing behind it.
    assert outcomes == {(name, is_used) for name in FORMATS for is_used in (True, False)}

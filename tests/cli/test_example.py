def test_the_example_comes_with_its_licence_and_may_be_written_twice(run_into, oaks, tmp_path):
    for _ in range(2):
        outcome = run_into(tmp_path, "example")
        assert outcome.status == 0
    assert outcome.files == {path.name: path.read_bytes() for path in oaks.iterdir()}
    assert b"Permission is hereby granted" in outcome.files["oaks-LICENSE.txt"]


def test_the_example_never_replaces_a_users_table(run_into, tmp_path):
    (tmp_path / "metadata.tsv").write_text("mine")
    outcome = run_into(tmp_path, "example")
    assert (outcome.status, outcome.files) == (2, {"metadata.tsv": b"mine"})

"""The core's messages name the window's fields. The commands add their own flags."""

from gaitlab.cli.main import main
from gaitlab.cli.output import print_remarks
from gaitlab.events._wording import state_polarity


def test_a_table_that_needs_explaining_gets_the_flags(tmp_path, capsys):
    (tmp_path / "bare.csv").write_text("\n".join(f"{row / 100},{row % 7},{row % 5}" for row in range(300)))
    assert main(["inspect", str(tmp_path / "bare.csv")]) == 1
    assert "--profile" in capsys.readouterr().err


def test_a_field_of_the_window_gets_its_flag(capsys):
    print_remarks("Warning", [state_polarity()])
    assert "(here: --polarity)" in capsys.readouterr().out

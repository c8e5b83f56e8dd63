"""`nuclr example`."""

from nuclr.cli.console import say
from nuclr.cli.output import Output, shell_word
from nuclr.io.example import write_example


def command(output: Output) -> None:
    """Write out a real table to try nuclr on.

    It holds the read counts of 66 bacterial taxa on 116 leaves from three oak trees.
    """
    files = write_example(output)
    counts, metadata = (shell_word(output / name) for name in ("counts.tsv", "metadata.tsv"))
    say(
        f"Wrote the oaks example to {output}: {', '.join(files)}.",
        "To fit it:",
        f"  nuclr fit {counts} --metadata {metadata} -o results",
    )

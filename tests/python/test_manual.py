# SPDX-License-Identifier: MIT
"""The snippets of docs/python.md run, in order, and print what the page says."""
from conftest import ROOT, needs_lammps


@needs_lammps
def test_the_snippets(python):
    printed = python(f"""
        import doctest
        import re
        from pathlib import Path

        page = Path({str(ROOT / "docs/python.md")!r}).read_text(encoding="utf-8")
        snippets = re.findall(r"```pycon\\n(.*?)```", page, re.DOTALL)
        assert "```python" not in page, "such a snippet would not be run"
        test = doctest.DocTestParser().get_doctest("\\n".join(snippets), {{}}, "page", None, 0)
        failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
        assert tried > 20 and not failed
    """)
    assert "Warning" not in printed

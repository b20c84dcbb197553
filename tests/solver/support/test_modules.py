import pytest

from solver.support.modules import linked


def test_a_file_is_linked_once_before_its_users_and_cannot_end_a_script_element(tmp_path):
    (tmp_path / "base.js").write_text('export const END = "</SCRIPT><!--α";\n', "utf-8")
    (tmp_path / "middle.js").write_text('import { END } from "./base.js";\nexport class A {}\n')
    (entry := tmp_path / "entry.js").write_text(
        'import { A } from "./middle.js";\nimport { END } from "./base.js";\nexport default A;\n'
    )
    script = linked(entry)
    assert script.count("const END") == 1 and "<" not in script and script.isascii()
    assert script.index("const END") < script.index("class A") < script.index("= A;")


@pytest.mark.parametrize("line", ['import * as b from "./b.js";', "export let count = 0;"])
def test_what_cannot_be_linked_is_named(tmp_path, line):
    (tmp_path / "other.js").write_text(line)
    (entry := tmp_path / "entry.js").write_text('import { count } from "./other.js";')
    with pytest.raises(ValueError, match=r"other\.js cannot be linked"):
        linked(entry)

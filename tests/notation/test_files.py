"""Encodings, and the folder that a problem may open files from."""

import pytest

from actsym import files
from actsym.errors import InputError

WESTERN = "# “Prämie” – café\nprove A_x = 1 - d × ä_x\n"
JAPANESE = "# 保険料の計算\nprove δ ≧ d\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *[(WESTERN, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")],
        ("prove ä_x >= 1\n", "cp1252"),
        *[(JAPANESE + "# 生命年金と保険の関係は次の通り\n", name) for name in ("euc_jp", "iso2022_jp")],
        ("生存年金與保險費的關係有許多，其功$\\ddot a_x$\n", "big5"),
        ("生存年金与保险费的关系如下：$\\ddot a_x$\n", "gbk"),
        ("Пусть ставка равна нулю, тогда $v = 1$\n", "cp1251"),
        ("# Pojištění pro případ smrti, šťastný\nprove ä_x >= 1\n", "cp1250"),
        ("prove ä_x >= 1\n", "mac_roman"),
        ("La rente viagère à terme échu\n", "mac_roman"),
        (JAPANESE, "cp932"),
        (JAPANESE, "utf-16"),
        ("prove μ_x >= 0\n", "cp932"),
    ],
)
def test_encodings(text, encoding, ending):
    assert files.decode(text.replace("\n", ending).encode(encoding)) == text


@pytest.mark.parametrize(("data", "cause"), [(b"%PDF-1.7", "PDF"), (b"PK\x03\x04", "Word"), (b"\xff\xfea", "damaged")])
def test_other_files_are_named(data, cause):
    with pytest.raises(InputError, match=cause):
        files.decode(data)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_stray_byte_is_named_with_its_line(encoding):
    with pytest.raises(InputError, match="0xE9") as caught:
        files.decode("prove ä_x >= 1\n".encode(encoding) + "# café\n".encode("cp1252"))
    assert caught.value.line == 2


def test_a_confined_problem_stays_in_its_folder(tmp_path):
    folder = tmp_path / "allowed"
    folder.mkdir()
    (folder / "own.act").write_bytes(b"own")
    (tmp_path / "other.act").write_bytes(b"other")
    (folder / "link.act").symlink_to(tmp_path / "other.act")
    assert files.opener(folder, confined=True)("own.act") == b"own"
    assert files.opener(folder, confined=False)("../other.act") == b"other"
    for name in ("../other.act", str(tmp_path / "other.act"), "link.act"):
        with pytest.raises(InputError, match="outside the folder"):
            files.opener(folder, confined=True)(name)
    with pytest.raises(InputError, match="no file"):
        files.opener(folder, confined=True)("missing.act")

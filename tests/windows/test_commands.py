"""The commands that write and read files."""

NAME = "Grün ✓ 显卡"


def test_a_saved_report_opens_again_and_pages_are_utf_8_in_a_pipe(wine, faulty_driver, tmp_path):
    env = faulty_driver(f"name {NAME}").env
    wine.vkwsi("report", "-o", "bericht ü.json", env=env)
    assert (tmp_path / "bericht ü.json").exists()
    assert wine.vkwsi("diff", "bericht ü.json", "bericht ü.json").code == 0
    for page in ("md", "html"):
        result = wine.vkwsi("show", "bericht ü.json", "--format", page, encoding="utf-8")
        assert result.code == 0
        assert NAME in result.stdout

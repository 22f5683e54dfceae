"""`check`, and the commands that write and read files."""

NAME = "Grün ✓ 显卡"
LAVAPIPES_OWN = {"window-in-use", "acquire-timeout-code", "software-only"}


def test_check_blames_wine_for_the_minimised_extent_and_finds_nothing_else(wine):
    result = wine.vkwsi("check", "--json", validate=False)
    [finding] = [f for f in result.json["findings"] if f["id"] not in LAVAPIPES_OWN]
    assert (finding["id"], finding["severity"]) == ("extent-matches-window", "warning")
    assert "Wine" in finding["message"]
    assert result.code == 0


def test_a_saved_report_opens_again_and_pages_are_utf_8_in_a_pipe(wine, faulty_driver, tmp_path):
    env = faulty_driver(f"name {NAME}").env
    wine.vkwsi("report", "-o", "bericht ü.json", env=env)
    assert (tmp_path / "bericht ü.json").exists()
    assert wine.vkwsi("diff", "bericht ü.json", "bericht ü.json").code == 0
    for page in ("md", "html"):
        result = wine.vkwsi("show", "bericht ü.json", "--format", page, encoding="utf-8")
        assert result.code == 0
        assert NAME in result.stdout

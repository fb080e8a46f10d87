from playwright.sync_api import expect

from portquake.store import accounts


def test_a_viewer_signs_in_and_a_wall_uses_its_link(visit, workspace, complaints):
    accounts.add_user(workspace.database, "duty", "viewer", "a long enough password")
    wall = visit(f"/briefing?key={accounts.add_secret(workspace.database, 'wall', 'screen', 'link')}")
    page = visit("/compare?lang=ja")
    page.get_by_label("ユーザー名").fill("duty")
    page.get_by_label("パスワード").fill("a long enough password")
    page.keyboard.press("Enter")
    expect(page.locator(".intervals tbody")).to_contain_text("伏木富山港")
    expect(page.get_by_text("データ追加")).to_be_hidden()
    expect(wall.locator("#wall-list")).to_contain_text("Fushiki")
    assert ("key=" in wall.url, complaints) == (False, [])

    page.click("#account summary")
    page.get_by_text("ログアウト").click()
    expect(page.locator(".sign-in")).to_be_visible()
    accounts.remove_account(workspace.database, "wall")
    expect(wall.locator("#lost")).to_contain_text("NOT UPDATING")
    # It would go on being refused after the list has been sifted.
    wall.close()
    complaints[:] = [text for text in complaints if "401" not in text]

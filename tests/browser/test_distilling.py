def test_a_round_opens_on_the_circuits_page(visit):
    explorer = visit()
    assert "It is universal" in explorer("#verdict").inner_text()
    assert "Distillation limit" in explorer("#map .legend").text_content()
    explorer.open_tab("distill")
    explorer.type("state_target", "1e-12")
    assert "lies below the floor" in explorer("#distill-content").inner_text()
    explorer.type("input_error", "70%")
    assert "must be from 0 to 0.5" in explorer("#input_error-message").inner_text()
    explorer.type("input_error", "5%")
    _, acceptance, *_ = explorer("#distill-content tbody tr td").all_inner_texts()
    assert explorer.download("distill.stim").path().read_text().count("TPP_DAG Z") == 15

    explorer.page.get_by_role("link", name="Open round 1").click()
    explorer("#circuit-answer").get_by_text(acceptance).first.wait_for(timeout=120_000)
    assert explorer.params["input_error"] == "0.05"

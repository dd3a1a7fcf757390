from django.urls import reverse

from apps.actions import services as actions
from apps.rating.services import stages
from apps.rating.services.saving import save_ratings


def test_a_card_names_what_was_done_since_the_answers_that_it_starts_with(shop, client_of):
    def cards():
        stages.open_round(*shop.inside)
        url = reverse("rating:rate", args=[shop.project.pk])
        return client_of(shop.specialist).get(url, follow=True).text

    done = actions.add_action(*shop.inside, shop.press, text="Fit a <b>guard</b>")
    actions.update_action(*shop.inside, done.pk, status="done")
    actions.add_action(*shop.inside, shop.floor, text="Mop")
    page = cards()
    assert page.count("Done since the last round") == 1
    assert "Fit a &lt;b&gt;guard&lt;/b&gt;. Rate the risk as it is now." in page
    save_ratings(*shop.inside, {shop.press: {"O": 1, "F": 1, "S": 40}})
    stages.reveal(*shop.inside)
    assert "Done since the last round" not in cards()

import pytest

from apps.core.text import fold, search, sort_key


@pytest.mark.parametrize("typed", ["ÇELİK IŞIK", "çelik ışık", "celik isik", "Çelik Işık"])
def test_search_ignores_case_and_accents(typed):
    assert fold(typed) == "celik isik"


def test_turkish_order_keeps_its_own_letters_apart():
    words = ["cuma", "çam", "Isı", "ızgara", "iğne", "İplik", "ozon", "ölçü", "su", "şaft"]
    assert sorted(words[1::2] + words[::2], key=lambda word: sort_key(word, "tr")) == words


@pytest.mark.parametrize("language", ["en", "tr"])
def test_numbers_sort_by_size(language):
    refs = ["2", "10", "A9", "a10"]
    assert sorted(refs[1::2] + refs[::2], key=lambda ref: sort_key(ref, language)) == refs


def test_a_search_wants_every_word_in_any_order_and_any_of_the_texts():
    finds = search(" izmir  celik ")
    assert finds("ÇELİK hattı", "İzmir")
    assert not finds("ÇELİK hattı", "Bursa")
    assert search(" ")("anything")

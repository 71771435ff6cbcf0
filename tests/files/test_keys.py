from typing import Literal

import pytest
from pydantic import BaseModel, ConfigDict, Field

from acceptance.errors import AcceptanceError
from acceptance.files.keys import validated


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid")
    cost: float = Field(gt=0)
    reliability: float | str = 0.9


class System(BaseModel):
    model_config = ConfigDict(extra="forbid")
    kind: Literal["optimal", "wald"] = "optimal"
    part: list[Part] | None = None


@pytest.mark.parametrize(
    ("data", "key", "message"),
    [
        ({"knid": "wald"}, "knid", "there is no key knid. Did you mean kind?"),
        ({"part": [{"cots": 1}]}, "cots", "there is no key part[1].cots. Did you mean cost?"),
        ({"cost": 1}, "cost", "there is no key cost. Move it under [part]."),
        ({"part": [{"cost": 1, "kind": "wald"}]}, "kind", "Move it to the top"),
        ({"a\nb": 1}, "a\nb", "there is no key 'a\\nb'. Use one of: kind, part."),
        ({"part": [{"cost": 1}, {}]}, "cost", "part[2].cost is missing."),
        ({"kind": "Wold"}, "kind", "kind is 'Wold'. Did you mean wald?"),
        ({"part": [{"cost": "dear"}]}, "cost", "part[1].cost is 'dear'; it must be a number"),
        ({"part": [{"cost": 0}]}, "cost", "part[1].cost is 0; it must be greater than 0."),
        ({"part": [{"cost": 1, "reliability": []}]}, "reliability", "part[1].reliability is []; it must be"),
        ([], None, "the content is []; it must be a table of keys."),
    ],
)
def test_a_bad_key_gives_one_error_that_names_it(data, key, message):
    with pytest.raises(AcceptanceError) as caught:
        validated(System, data)
    assert message in str(caught.value)
    assert caught.value.key == key


def test_good_keys_give_the_model():
    assert validated(System, {"part": [{"cost": 2, "reliability": "95%"}]}).part[0] == Part(
        cost=2, reliability="95%"
    )

"""An entry of `instances` that is generated."""

from typing import Annotated

from pydantic import ConfigDict, Field

from schedlab.spec.keys.common import OneOrMore, Seeds, Table


class GeneratedEntry(Table):
    """Any other key is an option of the generator. Lists are crossed."""

    model_config = ConfigDict(extra="allow")

    generate: str
    n: Annotated[list[int], OneOrMore, Field(min_length=1)]
    seeds: Seeds = range(1, 2)

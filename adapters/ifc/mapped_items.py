"""The map that each mapped item shows, read once for the whole file."""

from ifcopenshell.ifcopenshell_wrapper import entity_instance

from bimcheck.model.columns import batches_of

from .bulk import attributes_of, ids_of
from .schema import MAPPING_SOURCE, Entity, File


class MappedItems:
    """All of a file's mapped items."""

    def __init__(self, file: File) -> None:
        # By STEP id, the STEP id of each item's source; 0 if that is missing or is no entity.
        self.sources: dict[int, int] = {}
        self.without_source: list[Entity] = []
        for batch in batches_of(file.by_type("IfcMappedItem")):
            sources = attributes_of(batch, MAPPING_SOURCE)
            entities = [each if isinstance(each, entity_instance) else None for each in sources]
            self.sources.update(zip(ids_of(batch), ids_of(entities), strict=True))
            pairs = zip(batch, sources, strict=True)
            self.without_source += [item for item, source in pairs if source is None]

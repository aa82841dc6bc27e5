"""Reads a report's BCF file back with a reader that is not ours."""

from bcf.v2.bcfxml import BcfXml


def topics(folder):
    """Each topic of a folder's BCF file with its viewpoint, by title."""
    with BcfXml.load(folder / "issues.bcf") as bcf:
        assert bcf.version.version_id == "2.1"
        return {
            each.topic.title: (each.topic, next(iter(each.viewpoints.values())).visualization_info)
            for each in bcf.topics.values()
        }

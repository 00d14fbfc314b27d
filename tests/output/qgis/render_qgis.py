"""Loads and draws a project in real QGIS, and prints what it found as JSON.

Runs in the Python that QGIS belongs to:  render_qgis.py PROJECT PICTURE [GROUP TO TICK]...
"""

import json
import sys

from qgis.core import (
    QgsApplication,
    QgsLayoutExporter,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QSize


def describe(node):
    layer, groups, parent = node.layer(), [], node.parent()
    while parent.parent():
        groups, parent = [parent.name(), *groups], parent.parent()
    found = {
        "name": layer.name(),
        "groups": groups,
        "source": layer.source(),
        "valid": layer.isValid(),
        "visible": node.isVisible(),
        "crs": layer.crs().isValid(),
        "renderer": layer.renderer().type() if layer.renderer() else None,
    }
    if not isinstance(layer, QgsRasterLayer):
        found |= {"aliases": layer.attributeAliases(), "features": layer.featureCount()}
    if isinstance(layer, QgsRasterLayer) and found["renderer"] == "singlebandpseudocolor":
        stops = layer.renderer().shader().rasterShaderFunction().colorRampItemList()
        found["limits"] = stops[0].value, stops[-1].value
    return found


def main(path, picture, *ticked):
    project = QgsProject.instance()
    assert project.read(path), project.error()
    root = project.layerTreeRoot()
    layers = [describe(node) for node in root.findLayers()]
    for name in ticked:
        root.findGroup(name).setItemVisibilityChecked(True)
    extent = project.viewSettings().defaultViewExtent()
    settings = QgsMapSettings()
    settings.setLayers([layer for layer in root.checkedLayers() if layer.isSpatial()])
    settings.setDestinationCrs(project.crs())
    settings.setBackgroundColor(project.backgroundColor())
    settings.setOutputSize(QSize(800, round(800 * extent.height() / extent.width())))
    settings.setExtent(extent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(picture)
    (layout,) = project.layoutManager().printLayouts()
    page = QgsLayoutExporter(layout).renderPageToImage(0, QSize(), 110)
    page.save(picture.replace(".png", "-layout.png"))
    errors = [error.message for error in job.errors()]
    found = {"title": project.title(), "crs": project.crs().authid(), "errors": errors}
    found["headline"] = layout.itemById("Headline").text()
    found["graticule"] = layout.itemById("Map").grid().crs().authid()
    print(json.dumps({**found, "layers": layers}))
    project.clear()


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    main(*sys.argv[1:])

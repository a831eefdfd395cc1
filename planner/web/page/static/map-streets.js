// The stored street map: its shapes on canvas tiles, and its names, which `Labels` places.

import { getJsonPatiently } from "./api.js";
import { themeColor } from "./colors.js";

const TILE = 512; // pixels, as in street_tiles.py
const UNITS_PER_PIXEL = 4;
const CASING_ZOOM = 14; // from which streets have an outline

// By kind: the colour's name in map.css, the width in pixels at zoom 16, and any dashes.
const LINES = {
  coast: ["water", 3],
  stream: ["water", 2],
  river: ["water", 9],
  path: ["path", 1, [3, 2]],
  steps: ["path", 3, [1, 1.5]],
  cycleway: ["cycleway", 1.2, [3, 2]],
  track: ["path", 1.2, [6, 3]],
  service: ["street", 2.5],
  pedestrian: ["pedestrian", 5],
  minor: ["street", 5.5],
  tertiary: ["street", 7.5],
  secondary: ["main-road", 8],
  primary: ["main-road", 10],
  motorway: ["motorway", 10],
  tram: ["rail", 0.8],
  rail: ["rail", 1.5],
};
const AREAS = { sea: "water", water: "water", forest: "forest", sand: "sand" }; // else a park
const SETTLEMENTS = ["city", "town", "village", "district", "neighbourhood"];

export class StreetMap {
  #loaded = new Map(); // a tile's canvas: { zoom, shapes, places, lines }
  #requests = new Map(); // a tile's canvas: its AbortController

  /** `onNames` is called when there are new names to place. */
  constructor(map, { onNames }) {
    const [west, south, east, north] = JSON.parse(document.body.dataset.streetBox);
    const bounds = L.latLngBounds([south, west], [north, east]);
    this.layer = L.gridLayer({ tileSize: TILE, bounds, minZoom: 1, noWrap: true, pane: "streets" });
    this.layer.createTile = (coords, done) => this.#createTile(coords, done);
    this.layer.on("tileunload tileabort", ({ tile }) => this.#forget(tile));
    Object.assign(this, { map, onNames });
    map.createPane("streets").style.zIndex = 200;
  }

  /** Not before the map has its first view, so that no tile of the whole world is asked for. */
  show() {
    this.layer.addTo(this.map);
  }

  repaint() {
    for (const [canvas, tile] of this.#loaded) paint(canvas, tile);
  }

  /** Towns and districts, which matter more than the name of any one stop. */
  labelSettlements(labels) {
    const places = this.#names("places");
    for (const kind of SETTLEMENTS) {
      for (const place of places.filter((one) => one.kind === kind)) labels.addMapName(place);
    }
  }

  labelDetails(labels) {
    const order = Object.keys(LINES).reverse();
    const rank = ({ kind }) => (kind === "river" ? -1 : order.indexOf(kind));
    const lines = this.#names("lines").sort((a, b) => rank(a) - rank(b) || b.length - a.length);
    const places = this.#names("places").filter(({ kind }) => !SETTLEMENTS.includes(kind));
    for (const name of [...lines, ...places]) labels.addMapName(name);
  }

  /** Taken from the tiles in turn, as each lists its most important names first. */
  #names(list) {
    const zoom = Math.round(this.map.getZoom());
    return [...this.#loaded.values()]
      .filter((tile) => tile.zoom === zoom)
      .flatMap((tile) => tile[list].map((name, rank) => ({ ...name, rank, zoom })))
      .sort((one, other) => one.rank - other.rank || one.lon - other.lon);
  }

  #createTile({ x, y, z: zoom }, done) {
    const [canvas, request] = [document.createElement("canvas"), new AbortController()];
    this.#requests.set(canvas, request);
    getJsonPatiently(`map/${zoom - 1}/${x}/${y}`, { signal: request.signal }).then((tile) => {
      if (!tile) return;
      this.#loaded.set(canvas, { ...tile, zoom });
      paint(canvas, this.#loaded.get(canvas));
      done(null, canvas);
      this.onNames();
    });
    return canvas;
  }

  #forget(canvas) {
    this.#requests.get(canvas)?.abort();
    this.#requests.delete(canvas);
    this.#loaded.delete(canvas);
  }
}

function paint(canvas, { shapes, zoom }) {
  // One pixel more than the tile, as in map.css, so that no seam shows between zoom levels.
  const sharpness = Math.min(Math.max(devicePixelRatio, 1.5), 2);
  canvas.width = canvas.height = Math.round((TILE + 1) * sharpness);
  const pen = canvas.getContext("2d");
  pen.scale(sharpness / UNITS_PER_PIXEL, sharpness / UNITS_PER_PIXEL);
  pen.lineJoin = "round";
  const all = shapes.map((shape) => ({ ...shape, path: new Path2D(shape.path) }));
  const inLayers = (...layers) => all.filter(({ layer }) => layers.includes(layer));
  for (const { kind, path } of inLayers("green", "water")) {
    pen.fillStyle = color(AREAS[kind] ?? "park");
    pen.fill(path);
  }
  const lines = inLayers("waterway", "street", "railway").filter(({ kind }) => kind in LINES);
  const isRoad = ({ layer, kind }) => layer === "street" && !LINES[kind][2];
  const isUnder = (line) => line.layer !== "railway" && !isRoad(line);
  for (const line of lines.filter(isUnder)) stroke(pen, line, zoom);
  for (const line of lines.filter(isRoad)) stroke(pen, line, zoom, { isCasing: true });
  for (const line of lines.filter((one) => !isUnder(one))) stroke(pen, line, zoom);
}

const color = (name) => themeColor(`--map-${name}`);

function stroke(pen, { kind, path }, zoom, { isCasing = false } = {}) {
  const [name, width, dashes = []] = LINES[kind];
  const growth = width > 2 ? 1.55 : 1.2; // for each zoom
  const casing = isCasing ? (zoom >= CASING_ZOOM ? 1.5 : 0.8) : 0;
  const pixels = Math.max(width * growth ** (zoom - 16), width / 7, 0.5) + casing;
  pen.lineWidth = pixels * UNITS_PER_PIXEL;
  pen.lineCap = dashes.length ? "butt" : "round";
  pen.strokeStyle = color(isCasing ? "casing" : name);
  pen.setLineDash(dashes.map((length) => length * UNITS_PER_PIXEL));
  pen.stroke(path);
}

// All that is done with OpenSeadragon. It is loaded when the first picture is opened.
import OpenSeadragon from 'openseadragon';
import type { Box } from '../../../schema/region.js';
import { SIDES, type Size } from '../../api.js';

const ZOOM_STEP = 2;
const WHEEL_STEP = 1.3;
/** An arrow key moves the view by this share of itself. */
const PAN_STEP = 0.2;
/** One can zoom until a pixel of the picture is this wide, and at least to so many times the whole. */
const MOST = { pixel: 2, wholes: 4 };
/** The first tiles of a large scan take seconds, and a browser has only six connections for all that the app asks. */
const TILES_AT_ONCE = 3;
const TILE_WAIT_MS = 10 * 60 * 1000;
/** Around a box that is zoomed to, so many times its size stays in view. */
const SURROUNDINGS = 3;

/** A picture's IIIF image service. */
export interface Tiles {
  readonly info: Size;
  /** Turns a tile's path below the service into its address. */
  readonly urlOf: (path: string) => string;
}

export interface View {
  /** Where the whole picture lies, in the element's pixels. */
  readonly frame: Box;
  readonly isWhole: boolean;
  readonly isClosest: boolean;
  readonly detail: 'there' | 'coming' | 'failed';
}

export interface DeepZoomOptions {
  readonly original: Size;
  readonly tiles: Tiles | undefined;
  readonly label: string;
  readonly describedBy: string;
  readonly onView: (view: View) => void;
}

/** Only the levels that have more detail than the large thumbnail, which the page shows beneath them. */
function tileSourceOf({ info, urlOf }: Tiles): OpenSeadragon.TileSource {
  const source = new OpenSeadragon.IIIFTileSource({ ...info, id: '.', version: 3 } as never);
  const pathOf = source.getTileUrl.bind(source);
  source.getTileUrl = (level, x, y) => urlOf(String(pathOf(level, x, y)).slice('./'.length));
  const finerLevels = Math.ceil(Math.log2(Math.max(info.width, info.height) / SIDES.large));
  source.minLevel = source.maxLevel - finerLevels + 1;
  return source;
}

/** Zooms and pans in an element. Until a closer look needs tiles, it draws nothing and only says where the picture is. */
export class DeepZoom {
  readonly #viewer: OpenSeadragon.Viewer;
  readonly #hasTiles: boolean;
  /** The width of the large thumbnail, and of the finest picture that can be had. */
  readonly #widths: { readonly thumbnail: number; readonly finest: number };
  #hasFailed = false;
  #wasWhole = true;
  readonly opened: Promise<void>;

  constructor(
    element: HTMLElement,
    private readonly options: DeepZoomOptions,
  ) {
    const { original, tiles, label, describedBy } = options;
    const thumbnail = original.width * Math.min(1, SIDES.large / Math.max(original.width, original.height));
    this.#hasTiles = tiles !== undefined && Math.max(tiles.info.width, tiles.info.height) > SIDES.large;
    this.#widths = { thumbnail, finest: this.#hasTiles ? tiles!.info.width : thumbnail };
    const viewer = OpenSeadragon({
      element,
      drawer: 'canvas',
      showNavigationControl: false,
      // Its own keys go by their place on the keyboard, and also turn and mirror the picture.
      keyboardNavEnabled: false,
      animationTime: matchMedia('(prefers-reduced-motion: reduce)').matches ? 0 : 0.5,
      minZoomImageRatio: 1,
      visibilityRatio: 1,
      constrainDuringPan: true,
      immediateRender: true,
      imageLoaderLimit: TILES_AT_ONCE,
      timeout: TILE_WAIT_MS,
      gestureSettingsMouse: { clickToZoom: false, dblClickToZoom: true, scrollToZoom: false },
    });
    this.#viewer = viewer;
    const names = { role: 'application', 'aria-label': label, 'aria-describedby': describedBy };
    for (const [name, value] of Object.entries(names)) viewer.canvas.setAttribute(name, value);
    viewer.addHandler('canvas-scroll', (event) => {
      event.preventDefault = false;
    });
    viewer.addHandler('tile-load-failed', () => {
      this.#hasFailed = true;
      this.#report();
    });
    viewer.addHandler('viewport-change', () => this.#report());
    // OpenSeadragon keeps the scale when its element changes, which would leave a whole picture cut off or too small.
    viewer.addHandler('resize', () => {
      if (this.#wasWhole) queueMicrotask(() => viewer.viewport.goHome(true));
    });
    const nothing = { ...original, tileSize: Math.max(original.width, original.height), getTileUrl: () => '' };
    this.opened = new Promise((resolve) => {
      const success = () => {
        viewer.world.getItemAt(0).addHandler('fully-loaded-change', () => this.#report());
        viewer.viewport.goHome(true);
        this.#report();
        resolve();
      };
      viewer.addTiledImage({ tileSource: this.#hasTiles ? tileSourceOf(tiles!) : nothing, opacity: 0, success });
    });
  }

  /** In by so many steps, or out by a negative number. */
  zoom(steps: number): void {
    this.#zoomBy(ZOOM_STEP ** steps);
  }

  /** With the whole picture in view, turning the wheel on is left to scroll the page. */
  wheel(event: WheelEvent): void {
    const { viewport, canvas } = this.#viewer;
    if (event.deltaY === 0 || (event.deltaY > 0 && this.#wasWhole && !event.ctrlKey)) return;
    event.preventDefault();
    // A mouse sends few large turns. A touchpad sends many small ones, and a pinch as still smaller ones with Ctrl.
    const notches = event.deltaMode === 0 ? event.deltaY / (event.ctrlKey ? 25 : 100) : Math.sign(event.deltaY);
    const { left, top } = canvas.getBoundingClientRect();
    const pointer = viewport.pointFromPixel(new OpenSeadragon.Point(event.clientX - left, event.clientY - top), true);
    this.#zoomBy(WHEEL_STEP ** -Math.max(-3, Math.min(notches, 3)), pointer);
  }

  pan(across: number, down: number): void {
    const { viewport } = this.#viewer;
    const { width, height } = viewport.getBounds();
    viewport.panBy(new OpenSeadragon.Point(across * width * PAN_STEP, down * height * PAN_STEP)).applyConstraints();
  }

  showWhole(): void {
    this.#viewer.viewport.goHome();
  }

  /** Goes to a box in the original's pixels, as close as leaves its surroundings in view and the picture sharp. */
  show({ x, y, width, height }: Box): void {
    const { viewport } = this.#viewer;
    const [unit, room] = [this.options.original.width, viewport.getContainerSize()];
    const fitting = (unit * Math.min(1 / width, room.y / room.x / height)) / SURROUNDINGS;
    const zoom = Math.max(viewport.getHomeZoom(), Math.min(fitting, this.#widths.finest / room.x));
    viewport.zoomTo(zoom, undefined, true);
    viewport
      .panTo(new OpenSeadragon.Point((x + width / 2) / unit, (y + height / 2) / unit), true)
      .applyConstraints(true);
    // At once, or a change of size before the next frame would take the picture for whole, and go back.
    this.#report();
  }

  close(): void {
    this.#viewer.destroy();
  }

  #zoomBy(factor: number, around?: OpenSeadragon.Point): void {
    const { viewport } = this.#viewer;
    const zoom = Math.max(viewport.getMinZoom(), Math.min(viewport.getZoom() * factor, viewport.getMaxZoom()));
    viewport.zoomTo(zoom, around).applyConstraints();
  }

  #report(): void {
    const { viewport, world } = this.#viewer;
    const image = world.getItemAt(0);
    if (!image) return;
    const { original, onView } = this.options;
    const [zoom, whole, room] = [viewport.getZoom(true), viewport.getHomeZoom(), viewport.getContainerSize().x];
    const closest = Math.max(MOST.wholes * whole, (MOST.pixel * this.#widths.finest) / room);
    Object.assign(viewport, { maxZoomLevel: closest });
    this.#wasWhole = zoom <= whole * 1.001;

    const width = zoom * room;
    const needsTiles = this.#hasTiles && !this.#wasWhole && width * devicePixelRatio > this.#widths.thumbnail;
    image.setOpacity(needsTiles ? 1 : 0);
    const { x, y } = viewport.pixelFromPoint(new OpenSeadragon.Point(0, 0), true);
    const detail = !needsTiles ? 'there' : this.#hasFailed ? 'failed' : image.getFullyLoaded() ? 'there' : 'coming';
    const frame = { x, y, width, height: (width * original.height) / original.width };
    onView({ frame, isWhole: this.#wasWhole, isClosest: zoom >= closest * 0.999, detail });
  }
}

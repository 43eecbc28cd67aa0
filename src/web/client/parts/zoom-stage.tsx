import type { ComponentChildren } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import { imageInfo } from '../../../pictures/iiif/image-info.js';
import type { Box } from '../../../schema/region.js';
import { SIDES, type Size } from '../../api.js';
import { type PictureSource, pictureUrl } from '../shell/catalog.js';
import { fileUrl, request, useAnswer, withParameters } from '../shell/requests.js';
import { ARROWS } from './box-dragger.js';
import type { DeepZoom, Tiles, View } from './deep-zoom.js';
import { Icon, type IconName } from './icon.js';
import { FailureNotice } from './notices.js';

const ZOOM_KEYS: Record<string, number> = { '+': 1, '=': 1, '-': -1 };
const DETAIL_NOTES: Record<View['detail'], string> = {
  there: '',
  coming: 'Loading the detail…',
  failed: 'The detail could not be loaded.',
};

async function tilesOf({ tiles, version }: PictureSource, original: Size): Promise<Tiles | undefined> {
  if (tiles === undefined || Math.max(original.width, original.height) <= SIDES.large) return undefined;
  // The searching page lies one folder below the top of its site.
  if (typeof tiles !== 'string')
    return { info: imageInfo('.', tiles.size, 'level0'), urlOf: (path) => `../${tiles.path}/${path}` };
  const info = await request<Size>('GET', `${tiles}/info.json`);
  return { info, urlOf: (path) => fileUrl(withParameters(`${tiles}/${path}`, { version })) };
}

function styleOf({ x, y, width, height }: Box) {
  return { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px`, margin: 0 };
}

/** Where a browser cannot give an element the screen, as on an iPhone, the class `full` gives it the window. */
function useFullScreen(element: { readonly current: HTMLElement | null }) {
  const [isFull, setFull] = useState(false);
  useEffect(() => {
    if (!isFull) return;
    const onChange = () => setFull(document.fullscreenElement !== null);
    document.addEventListener('fullscreenchange', onChange);
    element.current?.requestFullscreen?.().catch(() => {});
    return () => {
      document.removeEventListener('fullscreenchange', onChange);
      if (document.fullscreenElement) document.exitFullscreen().catch(() => {});
    };
  }, [isFull]);
  return [isFull, setFull] as const;
}

/** One that cannot be used keeps the focus, so that the keyboard does not lose its place. */
function Tool(props: { icon: IconName; label: string; off?: boolean; pressed?: boolean; onClick: () => void }) {
  const { icon, label, off, pressed, onClick } = props;
  const state = { 'aria-disabled': off, 'aria-pressed': pressed };
  return (
    <button type="button" class="quiet icon" aria-label={label} title={label} {...state} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}

interface Props {
  readonly source: PictureSource;
  readonly alt: string;
  /** Opens at this box, in the original's pixels. */
  readonly at?: Box | undefined;
  /** What lies over the picture, given the size of the original. It moves and grows with the picture. */
  readonly children: (original: Size) => ComponentChildren;
}

/** As `Stage`, but one can zoom to the picture's own pixels. */
export function ZoomStage(props: Props) {
  return <Zooming key={pictureUrl(props.source, 'large')} {...props} />;
}

function Zooming({ source, alt, at, children }: Props) {
  const { answer: original, failure } = useAnswer<Size>(`${source.url}/size`);
  const [whole, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  const [zoom, setZoom] = useState<DeepZoom>();
  const [view, setView] = useState<View>();
  const [lacks, setLacks] = useState<'zoom' | 'tiles'>();
  const [isMoving, setMoving] = useState(false);
  const [isFull, setFull] = useFullScreen(whole);
  const help = useId();

  useEffect(() => {
    if (!original) return;
    let opened: DeepZoom | undefined;
    let isWanted = true;
    const open = async () => {
      const asked = tilesOf(source, original).catch(() => void setLacks('tiles'));
      const [{ DeepZoom }, tiles] = await Promise.all([import('./deep-zoom.js'), asked]);
      if (!isWanted) return;
      opened = new DeepZoom(canvas.current!, { original, tiles, label: 'Zoom', describedBy: help, onView: setView });
      await opened.opened;
      setZoom(opened);
    };
    open().catch(() => setLacks('zoom'));
    return () => {
      isWanted = false;
      opened?.close();
    };
  }, [original?.width, original?.height]);
  useEffect(() => {
    if (at) zoom?.show(at);
  }, [zoom, JSON.stringify(at)]);

  if (failure) return <FailureNotice failure={failure} />;
  const isWhole = view?.isWhole ?? true;
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const [steps, arrow] = [ZOOM_KEYS[event.key], ARROWS[event.key]];
    if (steps) zoom?.zoom(steps);
    else if (arrow && !isWhole) zoom?.pan(...arrow);
    else if (event.key === '0') zoom?.showWhole();
    else if (event.key === 'Escape' && isFull) setFull(false);
    else return;
    event.preventDefault();
  };
  const place = view && styleOf(view.frame);
  const classes = ['zoom', isFull && 'full', isWhole ? 'whole' : isMoving && 'moving'];
  const detail = view?.detail === 'there' && lacks && !isWhole ? 'failed' : (view?.detail ?? 'there');
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the keys come from the picture and the buttons inside
    <div ref={whole} class={classes.filter(Boolean).join(' ')} onKeyDown={onKeyDown}>
      <div
        class="zoom-view"
        style={original && { '--ratio': original.width / original.height }}
        onWheel={(event) => zoom?.wheel(event)}
      >
        <div class="picture-layer" style={place}>
          {/* A card has shown the first, so it is there at once. */}
          <img src={pictureUrl(source, 'medium')} alt="" />
          <img src={pictureUrl(source, 'large')} alt={alt} />
        </div>
        <div ref={canvas} class="tiles" />
        {original && (
          <div class="picture-layer marks" style={place}>
            {children(original)}
          </div>
        )}
        <p id={help} class="keys">
          Plus and minus zoom, arrows move, 0 shows the whole picture.
        </p>
      </div>
      <div class="zoom-tools">
        <p class={`hint ${detail}`} role="status">
          {lacks === 'zoom' ? 'Zooming could not be loaded. Load the page again.' : DETAIL_NOTES[detail]}
        </p>
        {!isWhole && (
          <span class="move">
            <Tool icon="move" label="Move the picture" pressed={isMoving} onClick={() => setMoving(!isMoving)} />
          </span>
        )}
        <Tool icon="minus" label="Zoom out" off={isWhole} onClick={() => zoom?.zoom(-1)} />
        <span class="scale">
          {view && original && `${Math.round((100 * view.frame.width) / original.width) || '<1'}%`}
        </span>
        <Tool icon="plus" label="Zoom in" off={!zoom || view?.isClosest} onClick={() => zoom?.zoom(1)} />
        <Tool icon="picture" label="Whole picture" off={isWhole} onClick={() => zoom?.showWhole()} />
        <Tool
          icon={isFull ? 'close' : 'expand'}
          label="Full screen"
          pressed={isFull}
          onClick={() => setFull(!isFull)}
        />
      </div>
    </div>
  );
}

import { useId, useRef, useState } from 'preact/hooks';
import type { Box } from '../../../schema/region.js';
import type { Size } from '../../api.js';

const KEY_STEPS = 20;
/** A shorter drag was a click. */
const LEAST_DRAG_PIXELS = 6;
export const ARROWS: Record<string, readonly [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const within = (value: number, least: number, most: number) => Math.max(least, Math.min(value, most));

/** The style that puts a box in its place on a picture of any displayed size. */
export function placed({ x, y, width, height }: Box, size: Size) {
  const share = (part: number, whole: number) => `${(100 * part) / whole}%`;
  return {
    left: share(x, size.width),
    top: share(y, size.height),
    width: share(width, size.width),
    height: share(height, size.height),
  };
}

/** The part of the picture under this layer that can be seen, which is less than all while it is zoomed. */
function partInView(layer: Element, size: Size): Box {
  const [all, view] = [layer.getBoundingClientRect(), (layer.closest('.zoom-view') ?? layer).getBoundingClientRect()];
  const across = (pixel: number) => Math.round(within((pixel - all.left) / all.width, 0, 1) * size.width);
  const down = (pixel: number) => Math.round(within((pixel - all.top) / all.height, 0, 1) * size.height);
  const [x, y] = [across(view.left), down(view.top)];
  return { x, y, width: across(view.right) - x, height: down(view.bottom) - y };
}

function middleOf({ x, y, width, height }: Box): Box {
  const [left, top] = [width >> 2, height >> 2];
  return { x: x + left, y: y + top, width: width - 2 * left, height: height - 2 * top };
}

function nudged(box: Box, [across, down]: readonly [number, number], resizes: boolean, size: Size, seen: Size): Box {
  const [dx, dy] = [across * Math.ceil(seen.width / KEY_STEPS), down * Math.ceil(seen.height / KEY_STEPS)];
  if (!resizes) {
    return {
      ...box,
      x: within(box.x + dx, 0, size.width - box.width),
      y: within(box.y + dy, 0, size.height - box.height),
    };
  }
  const [width, height] = [
    within(box.width + dx, 1, size.width - box.x),
    within(box.height + dy, 1, size.height - box.y),
  ];
  return { ...box, width, height };
}

interface Props {
  /** The units of its boxes. */
  readonly size: Size;
  readonly label: string;
  readonly box?: Box | undefined;
  /** With a colour it paints, and then a click is a box of one unit. */
  readonly paint?: string;
  readonly onBox: (box: Box) => void;
}

/** A layer over a picture, on which a box is drawn with a pointer or with the keys. */
export function BoxDragger({ size, label, box, paint, onBox }: Props) {
  const [drawn, setDrawn] = useState<Box>();
  const [wasTooThin, setTooThin] = useState(false);
  const start = useRef<PointerEvent | undefined>(undefined);
  const help = useId();

  const boxTo = (to: PointerEvent, from: PointerEvent): Box => {
    const { left, top, width, height } = (to.currentTarget as Element).getBoundingClientRect();
    const unit = (pixels: number, whole: number, units: number) =>
      within(Math.floor((pixels / whole) * units), 0, units - 1);
    const xs = [from, to].map(({ clientX }) => unit(clientX - left, width, size.width));
    const ys = [from, to].map(({ clientY }) => unit(clientY - top, height, size.height));
    const [x, y] = [Math.min(...xs), Math.min(...ys)];
    return { x, y, width: Math.max(...xs) - x + 1, height: Math.max(...ys) - y + 1 };
  };
  const cancel = () => {
    start.current = undefined;
    setDrawn(undefined);
    setTooThin(false);
  };
  const onPointerUp = (event: PointerEvent) => {
    const from = start.current;
    cancel();
    if (!from) return;
    const sides = [Math.abs(event.clientX - from.clientX), Math.abs(event.clientY - from.clientY)];
    if (paint || Math.min(...sides) >= LEAST_DRAG_PIXELS) onBox(boxTo(event, from));
    else if (Math.max(...sides) >= LEAST_DRAG_PIXELS) setTooThin(true);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const arrow = ARROWS[event.key];
    const seen = partInView(event.currentTarget as Element, size);
    const current = drawn ?? box ?? middleOf(seen);
    if (arrow) setDrawn(nudged(current, arrow, event.shiftKey, size, seen));
    else if (event.key === 'Enter' || event.key === ' ') onBox(current);
    else if (event.key === 'Escape' && drawn) cancel();
    else return;
    event.preventDefault();
  };

  const shown = drawn ?? box;
  return (
    <div
      class="dragger"
      role="application"
      aria-label={label}
      aria-describedby={help}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it is worked by the keys
      tabIndex={0}
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        start.current = event;
        setTooThin(false);
      }}
      onPointerMove={(event) => start.current && setDrawn(boxTo(event, start.current))}
      onPointerUp={onPointerUp}
      onPointerCancel={cancel}
      onBlur={cancel}
      onKeyDown={onKeyDown}
    >
      {shown && <div class={paint ? 'box' : 'box spotlight'} style={{ ...placed(shown, size), background: paint }} />}
      <p id={help} class="keys">
        Arrows move the box, Shift and arrows resize it, Enter takes it.
      </p>
      {wasTooThin && (
        <p class="keys shown" role="alert">
          That box was too thin. Drag from one corner to the opposite one.
        </p>
      )}
    </div>
  );
}

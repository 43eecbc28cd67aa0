import { useId, useRef, useState } from 'preact/hooks';

interface Props {
  readonly label: string;
  /** From 0 to 100. */
  readonly value: number;
  /** It springs back to this from below. */
  readonly least?: number;
  readonly shown: (value: number) => string;
  /** Called when it is let go, so that a drag makes one search. */
  readonly onChange: (value: number) => void;
}

/** The props of a range input whose `onChange` is called when it is let go, and not for a finger that only scrolls. */
export function useSliding(value: number, onChange: (value: number) => void, bound = (value: number) => value) {
  const [dragged, setDragged] = useState<number>();
  // A touch moves the thumb at once. Only later does the browser take it for scrolling, and cancel the pointer.
  const isScrolling = useRef(false);
  const start = () => {
    isScrolling.current = false;
  };
  const settle = (input: HTMLInputElement) => {
    const next = isScrolling.current ? value : bound(input.valueAsNumber);
    input.valueAsNumber = next;
    return next;
  };
  return {
    value: dragged ?? value,
    onPointerDown: start,
    onKeyDown: start,
    onBlur: start,
    onPointerCancel() {
      isScrolling.current = true;
      setDragged(undefined);
    },
    onInput: (event: { currentTarget: HTMLInputElement }) => setDragged(settle(event.currentTarget)),
    onChange(event: { currentTarget: HTMLInputElement }) {
      const next = settle(event.currentTarget);
      if (next !== value) onChange(next);
      setDragged(undefined);
    },
  };
}

export function Slider({ label, value, least = 0, shown, onChange }: Props) {
  const sliding = useSliding(value, onChange, (given) => Math.max(least, given));
  const id = useId();
  const current = sliding.value;
  return (
    <div class="slider">
      <label for={id}>{label}</label>
      <input
        id={id}
        type="range"
        min={0}
        max={100}
        style={{ '--filled': `${current}%` }}
        aria-valuetext={shown(current)}
        {...sliding}
      />
      <span class="count" aria-hidden="true">
        {shown(current)}
      </span>
    </div>
  );
}

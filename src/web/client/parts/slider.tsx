import { useId, useState } from 'preact/hooks';

interface Props {
  readonly label: string;
  /** From 0 to 100. */
  readonly value: number;
  readonly shown: (value: number) => string;
  /** Called when it is let go, so that a drag makes one search. */
  readonly onChange: (value: number) => void;
}

export function Slider({ label, value, shown, onChange }: Props) {
  const [dragged, setDragged] = useState<number>();
  const id = useId();
  const current = dragged ?? value;
  return (
    <div class="slider">
      <label for={id}>{label}</label>
      <input
        id={id}
        type="range"
        min={0}
        max={100}
        value={current}
        style={{ '--filled': `${current}%` }}
        aria-valuetext={shown(current)}
        onInput={(event) => setDragged(event.currentTarget.valueAsNumber)}
        onChange={(event) => {
          onChange(event.currentTarget.valueAsNumber);
          setDragged(undefined);
        }}
      />
      <span class="count" aria-hidden="true">
        {shown(current)}
      </span>
    </div>
  );
}

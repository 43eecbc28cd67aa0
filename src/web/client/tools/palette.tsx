/** CSS names, so that the query reads as words. */
const COLOURS = `red orange gold green teal blue navy purple
  pink tan sienna olive skyblue white gray black`.split(/\s+/);

/** A colour in any CSS spelling, as its red, green and blue levels. */
export function levelsOf(colour: string): number[] {
  const canvas = document.createElement('canvas').getContext('2d')!;
  canvas.fillStyle = colour;
  return [1, 3, 5].map((at) => Number.parseInt(String(canvas.fillStyle).slice(at, at + 2), 16));
}

interface Props {
  readonly chosen: readonly string[];
  readonly onChoose: (colour: string) => void;
}

export function Palette({ chosen, onChoose }: Props) {
  return (
    <fieldset class="palette">
      <legend class="unseen">Colours</legend>
      {COLOURS.map((colour) => (
        <button
          key={colour}
          type="button"
          class="swatch"
          style={{ background: colour }}
          title={colour}
          aria-label={colour}
          aria-pressed={chosen.includes(colour)}
          onClick={() => onChoose(colour)}
        />
      ))}
      <label class="other">
        <input type="color" defaultValue="#b5533c" onChange={(event) => onChoose(event.currentTarget.value)} />
        Another colour
      </label>
    </fieldset>
  );
}

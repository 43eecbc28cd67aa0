import { useRef, useState } from 'preact/hooks';
import { BoxDragger, placed } from '../parts/box-dragger.js';
import { Icon } from '../parts/icon.js';
import { readSketch, type Sketch, type Stroke, withSketch } from '../query/colours.js';
import { levelsOf, Palette } from './palette.js';
import type { ToolProps } from './tool-props.js';

export function SketchTool({ search }: ToolProps) {
  const [colour, setColour] = useState('blue');
  const sketch = readSketch(search.query);
  const { size, strokes } = sketch;
  const cleared = useRef<Sketch | undefined>(undefined);

  const write = (next: Sketch) => search.go({ ...search.asking(withSketch(search.query, next)), tool: 'draw' });
  const paint = (next: readonly Stroke[]) => write({ size, strokes: next });
  const clear = () => {
    if (strokes.length > 0) cleared.current = sketch;
    paint([]);
  };
  const undo = () => {
    if (strokes.length > 0) return paint(strokes.slice(0, -1));
    if (cleared.current) write(cleared.current);
    cleared.current = undefined;
  };

  return (
    <div class="sketch">
      <div class="canvas">
        {strokes.map((stroke, at) => (
          <div key={at} style={{ ...placed(stroke, size), backgroundColor: `rgb(${stroke.levels})` }} />
        ))}
        <BoxDragger
          size={size}
          label="Canvas"
          paint={colour}
          onBox={(box) => paint([...strokes, { ...box, levels: levelsOf(colour) }])}
        />
      </div>
      <Palette chosen={[colour]} onChoose={setColour} />
      <div class="actions">
        <button type="button" aria-disabled={strokes.length === 0 && !cleared.current} onClick={undo}>
          <Icon name="undo" /> Undo
        </button>
        <button type="button" aria-disabled={strokes.length === 0} onClick={() => strokes[0] && clear()}>
          Clear
        </button>
      </div>
      <p class="hint">Drag to paint patches of colour. What you leave blank does not count.</p>
    </div>
  );
}

import { useState } from 'preact/hooks';
import { quoteForQuery } from '../../../../grammar/quotes.js';
import type { Box } from '../../../schema/region.js';
import type { Search } from '../browse/search.js';
import { BoxDragger, placed } from '../parts/box-dragger.js';
import { Icon } from '../parts/icon.js';
import { argumentText, boxText, isBound } from '../query/like.js';
import { levelsOf, Palette } from './palette.js';

/** Coarse, as the layout feature is, which also keeps the query short. */
const CANVAS = { width: 12, height: 12 };

interface Stroke extends Box {
  readonly levels: readonly number[];
}

/** As much of a picker string as can be read. The server tells what is wrong with the rest. */
function readPicker(text: string) {
  const [, width = 0, height = 0] = /^\s*D\s*(\d+)\s*,\s*(\d+)/i.exec(text)?.map(Number) ?? [];
  if (width * height === 0) return { size: CANVAS, strokes: [] };
  const strokes = [...text.matchAll(/R((?:\s*\d+\s*,){6}\s*\d+)/gi)].map(([, numbers]): Stroke => {
    const [x, y, width, height, ...levels] = numbers!.split(',').map(Number) as [number, number, number, number];
    return { x, y, width, height, levels };
  });
  return { size: { width, height }, strokes };
}

export function SketchTool({ search }: { search: Search }) {
  const [colour, setColour] = useState('blue');
  const { node, scope } = search.pictureTerm ?? {};
  const given = node?.verb === 'draw' ? node.arguments : [];
  const { size, strokes } = readPicker(given[0]?.value ?? '');

  const write = (next: readonly Stroke[]) => {
    const picker = [`D${size.width},${size.height}`, ...next.map((one) => `R${boxText(one)},${one.levels}`)].join(':');
    const parts = [quoteForQuery(picker), ...given.filter(isBound).map(argumentText)];
    const term = `${scope ? `${scope}:` : ''}draw(${parts.join(', ')})`;
    search.go({ ...search.withPictureTerm(next.length > 0 ? term : ''), tool: 'draw' });
  };

  return (
    <>
      <div class="canvas">
        {strokes.map((stroke, at) => (
          <div key={at} style={{ ...placed(stroke, size), backgroundColor: `rgb(${stroke.levels})` }} />
        ))}
        <BoxDragger
          size={size}
          label="Canvas"
          paint={colour}
          onBox={(box) => write([...strokes, { ...box, levels: levelsOf(colour) }])}
        />
      </div>
      <p class="hint">Drag to paint patches of colour. What you leave blank does not count.</p>
      <Palette chosen={[colour]} onChoose={setColour} />
      <div class="actions">
        <button type="button" disabled={strokes.length === 0} onClick={() => write(strokes.slice(0, -1))}>
          <Icon name="undo" /> Undo
        </button>
        <button type="button" disabled={strokes.length === 0} onClick={() => write([])}>
          Clear
        </button>
      </div>
    </>
  );
}

import type { Probe } from '../../pictures/features/feature.js';
import { averageColorProbe, colorSharesProbe } from '../../pictures/features/query-vectors/color.js';
import { drawingProbe } from '../../pictures/features/query-vectors/drawing.js';
import { looksLikePicker, meansPicker, paintPicker } from '../../pictures/features/query-vectors/picker.js';
import type { Arguments } from './arguments.js';
import { readNamedFile } from './named-file.js';

const COLOR_USAGE = 'color(red), color(#c33 30%, white 50%) or color(red, average)';
const DRAWINGS = 'a picker string such as "D100,100:R0,0,100,40,0,0,255", or a file such as "sketch.png",';

export async function readColor(args: Arguments): Promise<Probe> {
  const { context, node } = args;
  const isFeature = (feature: string) => args.take(({ name, value }) => !name && value.toLowerCase() === feature);
  const [average] = isFeature('average');
  const [histogram] = isFeature('histogram');
  const colors = args.take(({ name }) => name === undefined);
  args.refuseTheRest(COLOR_USAGE);
  const [first] = colors;
  if (!first) return context.fail(node, `Expected a colour, as in ${COLOR_USAGE}.`);
  if (average) {
    if (histogram || colors.length > 1 || first.percent !== undefined) {
      context.fail(average, 'An average is one colour, with no share: color(red, average).');
    }
    return args.at(first, () => averageColorProbe(first.value));
  }
  // One at a time first, so that an unknown colour gets the caret.
  for (const color of colors) await args.at(color, () => averageColorProbe(color.value));
  const shares = colors.map(({ value, percent }) => ({
    color: value,
    share: percent === undefined ? undefined : percent / 100,
  }));
  return args.at(node, () => colorSharesProbe(shares));
}

export async function readDraw(args: Arguments): Promise<Probe> {
  const drawing = args.subject(DRAWINGS);
  args.take(({ name, value }) => name === undefined && value.toLowerCase() === 'layout');
  args.refuseTheRest('draw("D100,100:R0,0,100,40,0,0,255"), in quotes, or draw("sketch.png")');
  const { value } = drawing;
  if (meansPicker(value)) return args.at(drawing, () => drawingProbe(paintPicker(value)));
  const { source } = await readNamedFile(args, drawing);
  const { decodeSketch } = await (await args.context.pictures()).tools.analysis();
  return args.at(drawing, async () => {
    const text = typeof source === 'string' ? '' : textOf(source);
    return drawingProbe(looksLikePicker(text) ? paintPicker(text) : await decodeSketch(source, value));
  });
}

/** As an editor may have saved it. */
function textOf(bytes: Uint8Array): string {
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes).trim();
}

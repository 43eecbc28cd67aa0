import { printPictureTerm } from '../../../../grammar/query-printer.js';
import type { PictureArgument } from '../../../../grammar/query-tree.js';
import type { Box } from '../../../schema/region.js';
import { boxText } from '../../../schema/region.js';
import type { Query } from './query.js';

/* The terms `color(…)` and `draw(…)`, as their tools see them. */

export interface Share {
  readonly colour: string;
  readonly percent: number;
}

const isColour = ({ name, value }: PictureArgument) => !name && !/^(average|histogram)$/i.test(value);

export function readShares(query: Query): Share[] {
  const named = query.pictureTerm('color')?.node.arguments.filter(isColour) ?? [];
  // Colours without a share divide what the others leave.
  const left = Math.max(0, 100 - named.reduce((total, { percent = 0 }) => total + percent, 0));
  const open = Math.floor(left / named.filter(({ percent }) => percent === undefined).length);
  return named.map(({ value, percent = open }) => ({ colour: value.toLowerCase(), percent }));
}

export function withShares(query: Query, shares: readonly Share[]): Query {
  const { node, scope } = query.pictureTerm('color') ?? {};
  const isAll = shares.length === 1 && shares[0]!.percent === 100;
  const colours = shares.map(({ colour, percent }) => ({ value: colour, ...(!isAll && { percent }) }));
  const rest = node?.arguments.filter((argument) => !isColour(argument)) ?? [];
  return query.withPictureTerm('color', shares[0] ? printPictureTerm('color', [...colours, ...rest], scope) : '');
}

/** Sets one colour's share. The others give way alike if there is no room. */
export function resized(shares: readonly Share[], colour: string, percent: number): Share[] {
  const others = shares.reduce((total, share) => total + (share.colour === colour ? 0 : share.percent), 0);
  const scale = Math.min(1, (100 - percent) / (others || 1));
  return shares.map((share) => ({
    ...share,
    percent: share.colour === colour ? percent : Math.floor(share.percent * scale + 1e-9),
  }));
}

export interface Stroke extends Box {
  readonly levels: readonly number[];
}

export interface Sketch {
  readonly size: { readonly width: number; readonly height: number };
  readonly strokes: readonly Stroke[];
}

/** Coarse, as the layout feature is, which also keeps the query short. */
const CANVAS = { width: 12, height: 12 };

/** As much of the picker string as can be read. The server tells what is wrong with the rest. */
export function readSketch(query: Query): Sketch {
  const text = query.pictureTerm('draw')?.node.arguments[0]?.value ?? '';
  const [, width = 0, height = 0] = /^\s*D\s*(\d+)\s*,\s*(\d+)/i.exec(text)?.map(Number) ?? [];
  if (width * height === 0) return { size: CANVAS, strokes: [] };
  const strokes = [...text.matchAll(/R((?:\s*\d+\s*,){6}\s*\d+)/gi)].map(([, numbers]): Stroke => {
    const [x, y, width, height, ...levels] = numbers!.split(',').map(Number) as [number, number, number, number];
    return { x, y, width, height, levels };
  });
  return { size: { width, height }, strokes };
}

export function withSketch(query: Query, { size, strokes }: Sketch): Query {
  const { node, scope } = query.pictureTerm('draw') ?? {};
  const value = [`D${size.width},${size.height}`, ...strokes.map((one) => `R${boxText(one)},${one.levels}`)].join(':');
  const given = [{ value, quoted: true }, ...(node?.arguments.slice(1) ?? [])];
  return query.withPictureTerm('draw', strokes[0] ? printPictureTerm('draw', given, scope) : '');
}

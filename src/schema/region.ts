/** A rectangle in the pixels of the upright picture. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export type Size = Pick<Box, 'width' | 'height'>;

/** A named part of a picture: a rectangle, or what is not black in a mask file. */
export type Region = { readonly name: string; readonly box: Box } | { readonly name: string; readonly mask: string };

/** A region as a record writes it. `on` names its picture, where that need not be the first beside it. */
export type WrittenRegion = Region & { readonly on?: string };

const ON_A_PICTURE = /^(.*?\S\s+\d+\s*,\s*\d+\s*,\s*\d+\s*,\s*\d+)\s+on\s+(\S.*)$/;

/** No name and path are longer, and the bound keeps the patterns below quick on any value. */
const LONGEST = 4096;

export function boxText({ x, y, width, height }: Box): string {
  return [x, y, width, height].join();
}

/** `x,y,width,height`, with an area. */
export function parseBox(text: string): Box | undefined {
  const parts = text.split(',').map((part) => part.trim());
  if (parts.length !== 4 || !parts.every((part) => /^\d{1,10}$/.test(part))) return undefined;
  const [x, y, width, height] = parts.map(Number) as [number, number, number, number];
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

/**
 * `boat 120,80,200,160`, `mark 5,5,40,20 on back.jpg` or `sky masks/sky.png`. A mask's path may hold spaces, so a name of several words needs
 * quotes before one.
 */
export function parseRegion(text: string): WrittenRegion | undefined {
  if (text.length > LONGEST) return undefined;
  const boxed = /^(.*\S)\s+(\d+\s*,\s*\d+\s*,\s*\d+\s*,\s*\d+)$/.exec(text.trim());
  if (boxed) {
    const box = parseBox(boxed[2]!);
    return box && !/\d\s*,$/.test(boxed[1]!) ? { name: unquoted(boxed[1]!), box } : undefined;
  }
  const [, unplaced, on] = ON_A_PICTURE.exec(text.trim()) ?? [];
  if (on) {
    const region = parseRegion(unplaced!);
    return region && { ...region, on };
  }
  const masked = /^("[^"]+"|\S+)\s+(\S.*\.[a-z][a-z\d]{1,4})$/i.exec(text.trim());
  return masked ? { name: unquoted(masked[1]!), mask: masked[2]! } : undefined;
}

/** Which of the pictures beside it a region lies on: the one whose path is its `on` or alone ends so, or else the first. */
export function pictureUnder({ on }: WrittenRegion, pictures: readonly string[]): string | undefined {
  if (on === undefined) return pictures[0];
  if (pictures.includes(on)) return on;
  const [only, other] = new Set(pictures.filter((path) => path.endsWith(`/${on}`) || path.endsWith(`\\${on}`)));
  return other === undefined ? only : undefined;
}

/** The text of a region with a box, saying that it lies on this picture. */
export function namingPicture(text: string, picture: string): string {
  const unplaced = parseRegion(text)?.on === undefined ? text.trim() : ON_A_PICTURE.exec(text.trim())![1];
  return `${unplaced} on ${picture}`;
}

function unquoted(name: string): string {
  return name.replace(/^"(.+)"$/, '$1');
}

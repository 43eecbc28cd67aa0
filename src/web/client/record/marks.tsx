// What is drawn over a picture: its regions, and the part that matched a search.
import { useEffect, useState } from 'preact/hooks';
import type { Box } from '../../../schema/region.js';
import { boxText } from '../../../schema/region.js';
import type { ApiRecord, Size } from '../../api.js';
import { placed } from '../parts/box-dragger.js';
import { type PictureSource, pictureUrl } from '../shell/catalog.js';
import type { Place } from './place.js';

export type Region = ApiRecord['pictures'][number]['regions'][number];

/** A mask is looked at in so many pixels a side, to find where its name goes. */
const GRID = 64;

/** The point of a mask that is nearest to its middle, which in a ring is not inside it. In shares of the picture. */
async function pointInside(url: string) {
  const image = Object.assign(new Image(), { src: url });
  await image.decode();
  const canvas = new OffscreenCanvas(GRID, GRID).getContext('2d')!;
  canvas.drawImage(image, 0, 0, GRID, GRID);
  const { data } = canvas.getImageData(0, 0, GRID, GRID);
  const all = Array.from({ length: GRID * GRID }, (_, at) => ({
    x: at % GRID,
    y: (at / GRID) | 0,
    light: data[4 * at]!,
  }));
  const brightest = Math.max(...all.map(({ light }) => light));
  const inside = all.filter(({ light }) => light >= brightest / 2);
  const middle = (axis: 'x' | 'y') => inside.reduce((sum, point) => sum + point[axis], 0) / inside.length;
  const [midX, midY] = [middle('x'), middle('y')];
  const gap = ({ x, y }: (typeof all)[number]) => Math.hypot(x - midX, y - midY);
  const { x, y } = inside.reduce((best, point) => (gap(point) < gap(best) ? point : best));
  return { left: `${(100 * (x + 0.5)) / GRID}%`, top: `${(100 * (y + 0.5)) / GRID}%` };
}

function Mask({ url, name, isMatch }: { url: string; name: string | undefined; isMatch: boolean }) {
  const [point, setPoint] = useState<{ left: string; top: string }>();
  useEffect(() => {
    if (name !== undefined) pointInside(url).then(setPoint, () => setPoint({ left: '50%', top: '50%' }));
  }, [url, name]);
  return (
    <div class={isMatch ? 'mask match' : 'mask'}>
      <div class="masked" style={{ maskImage: `url("${url}")` }} />
      {point && <span style={point}>{name}</span>}
    </div>
  );
}

/** Regions of one name are told apart by a number, in a query too. */
export function regionName(regions: readonly Region[], region: Region): string {
  const namesakes = regions.filter(({ name }) => name.toLowerCase() === region.name.toLowerCase());
  return namesakes.length > 1 ? `${region.name} ${namesakes.indexOf(region) + 1}` : region.name;
}

interface Props {
  readonly source: PictureSource;
  readonly size: Size;
  readonly regions: readonly Region[];
  readonly match: Place;
  /** `match` draws only what matched, `small` that without its name. */
  readonly show: 'all' | 'match' | 'small';
}

export function Marks({ source, size, regions, match, show }: Props) {
  const isAt = (box: Box) => match.box !== undefined && boxText(match.box) === boxText(box);
  const isMatch = (region: Region) => region.name === match.region && ('box' in region ? isAt(region.box) : !match.box);
  const boxMark = (box: Box, name: string | undefined, matches: boolean) => (
    <div class={matches ? 'box match' : 'box'} style={placed(box, size)}>
      {name !== undefined && <span>{name}</span>}
    </div>
  );
  const named = (name: string) => (show === 'small' ? undefined : name);
  return (
    <>
      {regions.map((region, at) => {
        if (show !== 'all' && !isMatch(region)) return null;
        const name = named(regionName(regions, region) + (isMatch(region) ? ': matched' : ''));
        if ('box' in region) return boxMark(region.box, name, isMatch(region));
        const url = pictureUrl(source, show === 'small' ? 'medium' : 'large', at + 1);
        return <Mask key={url} url={url} name={name} isMatch={isMatch(region)} />;
      })}
      {match.box && !regions.some(isMatch) && boxMark(match.box, named('Matched'), true)}
    </>
  );
}

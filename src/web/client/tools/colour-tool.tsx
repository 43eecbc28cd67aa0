import { useRef } from 'preact/hooks';
import { IconButton } from '../parts/icon.js';
import { Slider } from '../parts/slider.js';
import { readShares, resized, type Share, withShares } from '../query/colours.js';
import { Palette } from './palette.js';
import type { ToolProps } from './tool-props.js';

/** The query language also takes `dark green`. */
const cssOf = (colour: string) => colour.replace(/\s/g, '');

export function ColourTool({ search }: ToolProps) {
  const shares = readShares(search.query);
  const write = (next: readonly Share[], replace = false) =>
    search.go({ ...search.asking(withShares(search.query, next)), tool: 'color' }, replace);
  const toggle = (colour: string) => {
    const others = shares.filter((share) => share.colour !== colour);
    if (others.length < shares.length) return write(others);
    write(resized([...shares, { colour, percent: 0 }], colour, Math.floor(100 / (shares.length + 1))));
  };

  // While one slider is moved to and fro, the others give way from where they stood, and so come back.
  const sliding = useRef<{ colour: string; from: readonly Share[]; to: readonly Share[] } | undefined>(undefined);
  const slide = (colour: string, percent: number) => {
    const last = sliding.current;
    const from = last?.colour === colour && JSON.stringify(last.to) === JSON.stringify(shares) ? last.from : shares;
    sliding.current = { colour, from, to: resized(from, colour, percent) };
    write(sliding.current.to, true);
  };

  return (
    <>
      <Palette chosen={shares.map(({ colour }) => colour)} onChoose={toggle} />
      {shares.length === 0 ? (
        <p class="hint">Pick one colour or several, then say how much of the picture each should fill.</p>
      ) : (
        <div class="mix" aria-hidden="true">
          {shares.map(({ colour, percent }) => (
            <span key={colour} style={{ backgroundColor: cssOf(colour), width: `${percent}%` }} />
          ))}
        </div>
      )}
      <div>
        {shares.map(({ colour, percent }) => (
          <div key={colour} class="share">
            <span class="dot" style={{ backgroundColor: cssOf(colour) }} />
            <Slider
              label={colour}
              value={percent}
              least={shares.some((other) => other.colour !== colour && other.percent > 0) ? 0 : 1}
              shown={(value) => `${value}%`}
              onChange={(value) => slide(colour, value)}
            />
            <IconButton icon="close" label={`Remove ${colour}`} onClick={() => toggle(colour)} />
          </div>
        ))}
      </div>
    </>
  );
}

import type { Search } from '../browse/search.js';
import { IconButton } from '../parts/icon.js';
import { Slider } from '../parts/slider.js';
import { argumentText, isBound } from '../query/like.js';
import { Palette } from './palette.js';

interface Share {
  readonly colour: string;
  readonly percent: number;
}

const sum = (shares: readonly Share[]) => shares.reduce((total, { percent }) => total + percent, 0);
/** The query language also takes `dark green`. */
const cssOf = (colour: string) => colour.replace(/[^\w#]/g, '');

/** Sets one colour's share. The others give way alike if there is no room. */
function withShare(shares: readonly Share[], colour: string, percent: number): Share[] {
  const scale = Math.min(1, (100 - percent) / (sum(shares.filter((share) => share.colour !== colour)) || 1));
  return shares.map((share) => ({
    ...share,
    percent: share.colour === colour ? percent : Math.floor(share.percent * scale + 1e-9),
  }));
}

export function ColourTool({ search }: { search: Search }) {
  const { node, scope } = search.pictureTerm ?? {};
  const given = node?.verb === 'color' ? node.arguments : [];
  const named = given.filter(({ name, value }) => !name && !/^(average|histogram)$/i.test(value));
  // Colours without a share divide what the others leave.
  const left = Math.max(0, 100 - named.reduce((total, { percent = 0 }) => total + percent, 0));
  const open = Math.floor(left / named.filter(({ percent }) => percent === undefined).length);
  const shares = named.map(({ value, percent = open }) => ({ colour: value.toLowerCase(), percent }));

  const write = (next: readonly Share[], replace = false) => {
    const isAll = next.length === 1 && next[0]!.percent === 100;
    const parts = next.map(({ colour, percent }) => (isAll ? colour : `${colour} ${percent}%`));
    const term = `${scope ? `${scope}:` : ''}color(${[...parts, ...given.filter(isBound).map(argumentText)].join(', ')})`;
    search.go({ ...search.withPictureTerm(next.length > 0 ? term : ''), tool: 'color' }, replace);
  };
  const toggle = (colour: string) => {
    const others = shares.filter((share) => share.colour !== colour);
    if (others.length < shares.length) return write(others);
    write(withShare([...shares, { colour, percent: 0 }], colour, Math.floor(100 / (shares.length + 1))));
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
              shown={(value) => `${value}%`}
              onChange={(value) => write(withShare(shares, colour, value), true)}
            />
            <IconButton icon="close" label={`Remove ${colour}`} onClick={() => toggle(colour)} />
          </div>
        ))}
      </div>
    </>
  );
}

import { useState } from 'preact/hooks';
import type { PictureSize } from '../../api.js';
import { type PictureSource, pictureUrl } from '../shell/catalog.js';
import { Icon } from './icon.js';

interface Props {
  readonly source: PictureSource | undefined;
  readonly size: PictureSize;
  /** What to say in its place. */
  readonly absence?: string;
}

/** It has no text of its own, since a caption always stands beside it. */
export function Thumbnail({ source, size, absence = 'No picture' }: Props) {
  const url = source && pictureUrl(source, size);
  const [broken, setBroken] = useState<string>();
  if (url && url !== broken) {
    return <img key={url} class="thumbnail" src={url} alt="" loading="lazy" onError={() => setBroken(url)} />;
  }
  return (
    <span class="thumbnail absent">
      <Icon name="picture" />
      <span class={size === 'small' ? 'unseen' : undefined}>{url ? 'Picture cannot be read' : absence}</span>
    </span>
  );
}

import type { ComponentChildren } from 'preact';
import type { PictureSize, Size } from '../../api.js';
import { type PictureSource, pictureUrl } from '../shell/catalog.js';
import { useAnswer } from '../shell/requests.js';
import { FailureNotice } from './notices.js';

interface Props {
  readonly source: PictureSource;
  readonly size: PictureSize;
  readonly alt: string;
  /** What lies over the picture, given the size of the original. */
  readonly children: (original: Size) => ComponentChildren;
}

/** A picture in an element of exactly its shape, so that boxes can be placed on it. */
export function Stage({ source, size, alt, children }: Props) {
  const { answer: original, failure } = useAnswer<Size>(`${source.url}/size`, source.version);
  if (!original) return <FailureNotice failure={failure} />;
  return (
    <div class="stage" style={{ '--ratio': original.width / original.height }}>
      <img src={pictureUrl(source, size)} alt={alt} draggable={false} />
      {children(original)}
    </div>
  );
}

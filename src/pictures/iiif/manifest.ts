// A record as a manifest of IIIF's Presentation API 3. It needs no server, so a static site can be written with it too.

import type { Region, Size } from '../../schema/region.js';
import { boxText } from '../../schema/region.js';
import { type Level, wholePicture } from './image-info.js';

export const PRESENTATION_CONTEXT = 'http://iiif.io/api/presentation/3/context.json';

/** A picture, or one page of it. */
export interface ManifestPicture {
  /** From 1, among the record's. */
  readonly picture: number;
  /** From 1, where the file has several. */
  readonly page?: number | undefined;
  /** In these pixels regions are given. */
  readonly original: Size;
  /** The address of its image service, and the size that it has there. */
  readonly service: string;
  readonly size: Size;
  readonly regions: readonly Region[];
}

export interface ManifestRecord {
  /** The manifest's own address. All addresses are absolute. */
  readonly id: string;
  /** The address of the record's page. */
  readonly homepage: string;
  readonly title: string;
  readonly facts: readonly { readonly label: string; readonly values: readonly string[] }[];
  /** At least one. */
  readonly pictures: readonly ManifestPicture[];
  readonly level: Level;
}

/** A viewer takes a text for HTML if it starts with `<` and ends with `>`. A word joiner before it keeps it text. */
const words = (...texts: readonly string[]) => ({ none: texts.map((text) => text.replace(/^(?=\s*<)/, '\u2060')) });

function canvasOf({ id: manifest, level }: ManifestRecord, shown: ManifestPicture) {
  const { picture, page, original, service, size, regions } = shown;
  const id = `${manifest}/canvas/${picture}${page ? `-${page}` : ''}`;
  const whole = wholePicture(size);
  const body = {
    id: `${service}/${whole.path}`,
    type: 'Image',
    format: 'image/jpeg',
    ...whole.size,
    service: [{ id: service, type: 'ImageService3', profile: level }],
  };
  const painting = { id: `${id}/image`, type: 'Annotation', motivation: 'painting', body, target: id };
  const tags = regions
    .filter((region) => 'box' in region)
    .map(({ name, box }, at) => ({
      id: `${id}/regions/${at + 1}`,
      type: 'Annotation',
      motivation: 'tagging',
      body: { type: 'TextualBody', format: 'text/plain', value: name },
      target: `${id}#xywh=${boxText(box)}`,
    }));
  return {
    id,
    type: 'Canvas',
    label: words(`Picture ${picture}${page ? `, page ${page}` : ''}`),
    width: original.width,
    height: original.height,
    items: [{ id: `${id}/images`, type: 'AnnotationPage', items: [painting] }],
    ...(tags.length > 0 && { annotations: [{ id: `${id}/regions`, type: 'AnnotationPage', items: tags }] }),
  };
}

export function manifestOf(record: ManifestRecord) {
  const { id, homepage, title, facts, pictures } = record;
  return {
    '@context': PRESENTATION_CONTEXT,
    id,
    type: 'Manifest',
    label: words(title),
    metadata: facts.map(({ label, values }) => ({ label: words(label), value: words(...values) })),
    homepage: [{ id: homepage, type: 'Text', format: 'text/html', label: words(title) }],
    items: pictures.map((picture) => canvasOf(record, picture)),
  };
}

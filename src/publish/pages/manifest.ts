import { type ManifestPicture, manifestOf } from '../../pictures/iiif/manifest.js';
import type { StoredRecord } from '../../records/stored-record.js';
import { describePictures } from '../../relation/pictures/shown-picture.js';
import { factsOf } from '../../schema/labels.js';
import type { SiteFolder } from '../site-folder.js';
import { fileOf } from './addresses.js';
import type { Catalog } from './catalog.js';
import { absolute, type SiteFacts } from './frame.js';

/** Puts a record's IIIF manifest, if its pictures have tiles. Gives its path. */
export function putManifest(folder: SiteFolder, site: SiteFacts, catalog: Catalog, record: StoredRecord) {
  const pictures = catalog.picturesOf(record).flatMap((first) => {
    if (!first.tiles) return [];
    const { regions } = describePictures(catalog.schema, record.values, () => undefined)[first.number - 1]!;
    return [first, ...(first.laterPages ?? [])].flatMap((one, at): ManifestPicture | [] => {
      if (!one?.tiles) return [];
      const [picture, page] = [first.number, first.laterPages && at + 1];
      const service = absolute(site, one.tiles.path)!;
      return { picture, page, original: one, size: one.tiles.size, service, regions: at === 0 ? regions : [] };
    });
  });
  if (pictures.length === 0) return undefined;
  const facts = factsOf(catalog.schema, (attribute) => catalog.shownAt(record.values, [attribute]));
  const path = fileOf(catalog.name, `${record.id}.manifest.json`);
  const [id, homepage] = [absolute(site, path)!, absolute(site, catalog.pageOf(record))!];
  const title = catalog.titleOf(record);
  folder.put(path, JSON.stringify(manifestOf({ id, homepage, title, facts, pictures, level: 'level0' })));
  return path;
}

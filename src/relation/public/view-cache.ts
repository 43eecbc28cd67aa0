import { CACHE_NAMES } from '../../reading/names.js';
import { DiskCache } from '../../store/disk-cache.js';

/** They go by the slots of one index, or by which pictures it has. */
const OWN_PICTURE_FILES = new RegExp(`^${CACHE_NAMES.pictures}/(?=(links|neighbors)(/|$))`);
/** What is kept by a picture's path or content serves the owner and every view alike, so none is analysed twice. */
const SHARED = new RegExp(`^(${CACHE_NAMES.pictures}/|${CACHE_NAMES.thumbnails}/|\\.gitignore$)`);

/** The derived files of a public view, in a folder of their own among the owner's. */
export class ViewCache extends DiskCache {
  constructor(
    /** Of that folder. */
    private readonly name: string,
    ...place: ConstructorParameters<typeof DiskCache>
  ) {
    super(...place);
  }

  override path(name: string): string {
    if (OWN_PICTURE_FILES.test(name)) return super.path(name.replace(OWN_PICTURE_FILES, `$&${this.name}/`));
    return super.path(SHARED.test(name) ? name : `${this.name}/${name}`);
  }
}

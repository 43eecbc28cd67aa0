import type { Search } from '../browse/search.js';

export interface ToolProps {
  readonly search: Search;
  readonly onFile: (file: File) => void;
  /** Brings the results into view, where they stand under the tool and not beside it. */
  readonly showResults: () => void;
}

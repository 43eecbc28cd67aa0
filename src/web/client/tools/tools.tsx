import type { ComponentType, RefObject } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Search } from '../browse/search.js';
import { Icon, IconButton, type IconName } from '../parts/icon.js';
import { lazy } from '../parts/lazy.js';
import { loadParser } from '../query/parser.js';
import { type Catalog, useCatalog } from '../shell/catalog.js';
import { isWide } from '../shell/theme.js';
import { canSearchBySentence, hasColonTerm, isOwner, knowsSentences } from './models.js';
import type { ToolProps } from './tool-props.js';

interface Tool {
  /** Of a picture tool, the verb of its term. */
  readonly name: string;
  readonly label: string;
  readonly title: string;
  readonly icon: IconName;
  readonly Panel: ComponentType<ToolProps>;
  isOffered(catalog: Catalog): boolean;
}

/** A tool may meet or write any term, so it comes with the parser. */
const panel = (load: () => Promise<ComponentType<ToolProps>>) =>
  lazy(async () => (await Promise.all([load(), loadParser()]))[0]);

const hasPictures = (catalog: Catalog) => catalog.hasPictures;

/** Each tool reads its own terms from the query and writes them back there. */
const TOOLS: readonly Tool[] = [
  {
    name: 'form',
    label: 'Form',
    title: 'Search by form',
    icon: 'form',
    Panel: panel(async () => (await import('./form-tool.js')).FormTool),
    isOffered: () => true,
  },
  {
    name: 'shows',
    label: 'Sentence',
    title: 'Search by a sentence',
    icon: 'pen',
    Panel: panel(async () => (await import('./picture-tools.js')).SentenceTool),
    isOffered: (catalog) => canSearchBySentence(catalog) || (knowsSentences(catalog) && isOwner(catalog)),
  },
  {
    name: 'like',
    label: 'Picture',
    title: 'Search by picture',
    icon: 'picture',
    Panel: panel(async () => (await import('./picture-tools.js')).LikeTool),
    isOffered: hasPictures,
  },
  {
    name: 'contains',
    label: 'Detail',
    title: 'Search by a detail',
    icon: 'crop',
    Panel: panel(async () => (await import('./picture-tools.js')).DetailTool),
    isOffered: (catalog) => hasColonTerm(catalog, 'contains'),
  },
  {
    name: 'color',
    label: 'Colour',
    title: 'Search by colour',
    icon: 'drop',
    Panel: panel(async () => (await import('./picture-tools.js')).ColourTool),
    isOffered: hasPictures,
  },
  {
    name: 'draw',
    label: 'Sketch',
    title: 'Search by sketch',
    icon: 'brush',
    Panel: panel(async () => (await import('./picture-tools.js')).SketchTool),
    isOffered: hasPictures,
  },
];

const CLOSED = 'none';

/** The name of the tool that the address names, or else of that of the first picture term. */
export function openToolOf(search: Search, catalog: Catalog): string | undefined {
  const wanted = search.get('tool') ?? search.asked.pictureTerms[0]?.node.verb;
  return TOOLS.find((tool) => tool.name === wanted && tool.isOffered(catalog))?.name;
}

function choose(search: Search, name?: string): void {
  search.go({ tool: name ?? (search.asked.pictureTerms[0] && CLOSED), page: search.page }, true);
}

export function ToolButtons({ search }: { search: Search }) {
  const catalog = useCatalog();
  const open = openToolOf(search, catalog);
  const inUse = search.query.pictureTerms.map(({ node }): string => node.verb);
  return (
    <fieldset class="tool-buttons">
      <legend class="muted wide-only">Search by</legend>
      {TOOLS.filter((tool) => tool.isOffered(catalog)).map(({ name, label, icon }) => (
        <button
          key={name}
          id={`tool-${name}`}
          type="button"
          class={inUse.includes(name) ? 'pill in-use' : 'pill'}
          title={inUse.includes(name) ? 'The query has a term of this tool' : undefined}
          aria-expanded={name === open}
          onClick={() => choose(search, name === open ? undefined : name)}
        >
          <Icon name={icon} />
          {label}
        </button>
      ))}
    </fieldset>
  );
}

interface PanelProps extends Omit<ToolProps, 'showResults'> {
  readonly results: RefObject<HTMLElement | null>;
}

/** On a phone a picture tool lies over the foot of the screen, so that the results stay in view above it. */
export function ToolPanel({ search, onFile, results }: PanelProps) {
  const name = openToolOf(search, useCatalog());
  const tool = TOOLS.find((one) => one.name === name);
  const isSheet = tool !== undefined && name !== 'form' && name !== 'shows';
  const showResults = () => isWide() || results.current?.scrollIntoView();
  useEffect(() => {
    if (isSheet && !history.state?.place) showResults();
  }, [isSheet, name, search.asked.text]);
  if (!tool) return null;
  const close = () => {
    choose(search);
    document.getElementById(`tool-${name}`)?.focus({ preventScroll: !isWide() });
  };
  return (
    <section class={isSheet ? 'tool sheet' : 'tool'} aria-label={tool.title}>
      <div class="heading">
        <h2>{tool.title}</h2>
        <IconButton icon="close" label="Close" onClick={close} />
      </div>
      <tool.Panel search={search} onFile={onFile} showResults={showResults} />
    </section>
  );
}

import type { Search } from '../browse/search.js';
import { Icon, IconButton } from '../parts/icon.js';
import { useCatalog } from '../shell/catalog.js';
import { ColourTool } from './colour-tool.js';
import { ExampleTool } from './example-tool.js';
import { FormTool } from './form-tool.js';
import { SketchTool } from './sketch-tool.js';

/** Each tool reads its state from the query and writes it back there. The picture tools are named by their verb. */
const TOOLS = [
  { name: 'form', label: 'Form', title: 'Search by form', icon: 'form', Tool: FormTool },
  { name: 'like', label: 'Picture', title: 'Search by picture', icon: 'picture', Tool: ExampleTool },
  { name: 'color', label: 'Colour', title: 'Search by colour', icon: 'drop', Tool: ColourTool },
  { name: 'draw', label: 'Sketch', title: 'Search by sketch', icon: 'brush', Tool: SketchTool },
] as const;

const CLOSED = 'none';

function useTools(search: Search) {
  const tools = useCatalog().hasPictures ? TOOLS : TOOLS.slice(0, 1);
  const wanted = search.get('tool') ?? search.pictureTerm?.node.verb;
  const choose = (name?: string) =>
    search.go({ tool: name ?? (search.pictureTerm && CLOSED), page: search.page }, true);
  return { tools, open: tools.find(({ name }) => name === wanted), choose };
}

export function ToolButtons({ search }: { search: Search }) {
  const { tools, open, choose } = useTools(search);
  return (
    <fieldset class="tool-buttons">
      <legend class="muted wide-only">Search by</legend>
      {tools.map(({ name, label, icon }) => (
        <button
          key={name}
          type="button"
          class="pill"
          aria-expanded={name === open?.name}
          onClick={() => choose(name === open?.name ? undefined : name)}
        >
          <Icon name={icon} />
          {label}
        </button>
      ))}
    </fieldset>
  );
}

export function ToolPanel({ search, onFile }: { search: Search; onFile: (file: File) => void }) {
  const { open, choose } = useTools(search);
  return (
    open && (
      <section class="tool" aria-label={open.title}>
        <div class="heading">
          <h2>{open.title}</h2>
          <IconButton icon="close" label="Close" onClick={() => choose()} />
        </div>
        <open.Tool search={search} onFile={onFile} />
      </section>
    )
  );
}

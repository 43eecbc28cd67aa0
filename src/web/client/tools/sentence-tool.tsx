import { useTermBox } from '../browse/term-box.js';
import { submitting } from '../parts/submitting.js';
import { SENTENCE_BOX } from '../query/boxes.js';
import { useCatalog } from '../shell/catalog.js';
import { lacksModel } from './models.js';
import type { ToolProps } from './tool-props.js';

export function SentenceTool({ search, showResults }: ToolProps) {
  const box = useTermBox(search, SENTENCE_BOX);
  if (lacksModel(useCatalog(), 'meaning')) {
    return (
      <p class="hint">
        This finds pictures by a sentence, such as “a woman reading”, where nobody has catalogued that. It needs a
        model, which is not installed. Run <code>qdb model install --feature meaning</code> on the server. Until then
        visitors do not see this tool.
      </p>
    );
  }
  const ask = () => {
    search.go({ ...search.asking(search.query), tool: 'shows' });
    showResults();
  };
  return (
    <form class="search-form" onSubmit={submitting(ask)}>
      <label class="stacked">
        What the picture shows
        <input type="text" placeholder="a woman reading" autocomplete="off" enterkeyhint="search" {...box} />
      </label>
      <p class="hint">In any language. A model looks at the pictures themselves, and not at what is written of them.</p>
      <button type="submit" class="primary">
        Find such pictures
      </button>
    </form>
  );
}

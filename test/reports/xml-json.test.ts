import { DOMParser } from '@xmldom/xmldom';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeReport } from '../../src/index.js';
import { relationOf } from '../support/relations.js';
import { runs } from '../support/runs.js';

const TEMPLATES = {
  'Templates/feed.xml.liquid':
    '<all>{% for one in records %}<r name="{{ one.Title }}">{{ one.Title }}</r>{% endfor %}</all>',
  'Templates/feed.json.liquid': `[{% for one in records %}{% capture both %}{{ one.Title }}!{% endcapture %}
    {"inside": "{{ one.Title }}", "whole": {{ one.Title | json }}, "captured": {{ both | json }},
     "list": {{ one.Subject | json }}, "year": {{ one.Year | json }}}{% unless forloop.last %},{% endunless %}{% endfor %}]`,
};

async function catalog(files) {
  const { relation } = await relationOf('Title Subject* Year type integer', [], files);
  const warnings = [];
  const report = async (name, query) => {
    for await (const file of makeReport(relation, name, { query, onWarning: (one) => warnings.push(one) })) return file;
  };
  return { relation, report, warnings };
}

test('any text comes back whole from XML and from JSON', async () => {
  const { relation, report, warnings } = await catalog(TEMPLATES);
  const piece = fc.constantFrom(...'<>&"\'\\/\n\té😀', ']]>', '&amp;', '\\n', '</r>', '", "x": "');
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: piece }), async (middle) => {
      const id = await relation.add({ Title: `a${middle}z`, Subject: ['sea', 'a, b'] });
      const { Title } = (await relation.get(id)).values;
      const [element] = new DOMParser()
        .parseFromString((await report('feed.xml', `#${id}`)).text, 'text/xml')
        .getElementsByTagName('r');
      expect([element.textContent, element.getAttribute('name')]).toEqual([Title, Title]);
      expect(JSON.parse((await report('feed.json', `#${id}`)).text)).toEqual([
        { inside: Title, whole: Title, captured: `${Title}!`, list: ['sea', 'a, b'], year: null },
      ]);
    }),
    runs(15),
  );
  expect(warnings).toEqual([]);
  expect(await report('feed')).toMatchObject({
    name: expect.stringMatching(/-feed\.xml$/),
    mediaType: 'application/xml',
  });
});

test('a result that is not valid gets a warning, and a control character cannot spoil one', async () => {
  const { relation, report, warnings } = await catalog({
    ...TEMPLATES,
    'Templates/bare.json.liquid': '{"title": {{ Title }}}',
    'Templates/open.xml.liquid': '<a>{{ Title }}',
  });
  await relation.add({ Title: 'A\x01B' });
  expect((await report('feed.xml')).text).toContain('A\ufffdB');
  expect(warnings).toEqual([]);
  await report('bare');
  await report('open');
  expect(warnings).toEqual([expect.stringContaining('not valid JSON'), expect.stringContaining('not well-formed XML')]);
});

test.each([
  '<a><s:script xmlns:s="http://www.w3.org/1999/xhtml">1</s:script></a>',
  '<svg xmlns="http://www.w3.org/2000/&#115;vg" onload="1"/>',
  '<?xml-stylesheet href="a.xsl"?><a/>',
  '<!DOCTYPE a [<!ENTITY e "x">]><a/>',
])("a relation's own template cannot write XML that a browser runs: %s", async (source) => {
  const { report } = await catalog({ 'Templates/page.xml.liquid': source });
  await expect(report('page')).rejects.toThrow('a browser could run a script');
});

import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import PostalMime from 'postal-mime';
import { describe, expect, test } from 'vitest';
import { FileNames } from '../../src/reports/file-names.js';
import { scratch } from '../support/scratch.js';
import { reporter } from './support.js';

describe('a value stays a value', () => {
  test.each([
    '{{ Title }}',
    '{% echo Title %}',
    '{% cycle Title %}',
    '{% capture kept %}{{ Title }}{% endcapture %}{{ kept }}',
    '{{ Title | escape }}',
    '{{ Title | newline_to_br }}',
    '{{ record }}',
  ])('in a page, escaped once: %s', async (source) => {
    const { fill } = await reporter('Title', ['Title: <b a="1">&{{ 2 }}']);
    expect((await fill(source, { kind: 'html' })).split('\n').at(-1)).toBe('&lt;b a=&quot;1&quot;&gt;&amp;{{ 2 }}');
  });

  test('in a spreadsheet', async () => {
    const { fill } = await reporter('Title Sum', ['Title: a, "b"\nSum: =1+1']);
    expect(await fill('{{ Title }},{{ Sum }},{{ -2 }}', { kind: 'csv' })).toBe(`"a, ""b""",'=1+1,-2`);
  });

  test('in mail, where it adds no header and no recipient', async () => {
    const name = 'Zoë <b@example.org>, c@example.org\nBcc: d@example.org\n\nbody';
    const { report, fill, warnings } = await reporter('Name Email Note', [
      `Name: ${name.replaceAll('\n', '\n+ ')}\nEmail: a@example.org`,
      'Name: e@example.org\nEmail: f@example.org, g@example.org\nNote: Bcc: h@example.org',
      'Name: i@example.org\nEmail: none',
    ]);
    const options = { variables: { from: 'Museum, The <m@example.org>' }, text: '{{ Name }}' };
    const [first, ...others] = await Promise.all(
      (await report('mail', options)).map(({ text }) => PostalMime.parse(text)),
    );
    expect(first.to).toEqual([{ name: name.replace(/\s+/g, ' '), address: 'a@example.org' }]);
    expect(first.from).toEqual({ name: 'Museum, The', address: 'm@example.org' });
    expect([first.bcc, first.text.replaceAll('\r', '').trim()]).toEqual([undefined, name]);
    expect(others.map(({ to }) => to)).toEqual([undefined, undefined]);
    expect(warnings).toContain('Record 2: its mail has no address to go to.');
    await expect(fill('Subject: a\n{{ Note | raw }}\n\nb', { kind: 'eml', query: '#2' })).rejects.toThrow(
      'is no header',
    );
  });

  test("in a file's name, which is unlike every other", () => {
    const wish = fc.oneof(
      fc.string({ unit: 'binary', size: 'large' }),
      fc.constantFrom('../a', 'a', 'A', 'a-2', '..', 'NUL', 'é', 'e\u0301'),
    );
    const property = fc.property(fc.array(wish, { maxLength: 30 }), (wishes) => {
      const names = new FileNames('txt');
      const given = wishes.map((one) => names.next(one, '1'));
      expect(new Set(given.map((name) => name.toLowerCase().normalize())).size).toBe(wishes.length);
      expect(given.filter((name) => /[/\\\0]|^[.-]|^nul\./i.test(name) || Buffer.byteLength(name) > 255)).toEqual([]);
    });
    fc.assert(property, { seed: 7 });
  });
});

describe("a relation's template", () => {
  test('takes parts from its folder, and from nowhere else', async () => {
    const files = { 'Templates/parts/a.liquid': 'part', 'Templates/.hidden.txt': 'x', 'notes.txt': 'x' };
    const { fill, folder, report } = await reporter('Title', ['Title: a'], files);
    const outside = join(folder, 'notes.txt');
    symlinkSync(outside, join(folder, 'Templates/link.liquid'));
    expect(await fill('{% render "parts/a" %}')).toBe('part');
    for (const tag of ['render', 'include', 'layout']) {
      for (const part of ['../notes.txt', outside, 'link', '.hidden.txt']) {
        await expect(fill(`{% ${tag} "${part}" %}`)).rejects.toThrow('only files in its own folder');
      }
    }
    await expect(report('link')).rejects.toThrow('There is no template');
    await expect(report(outside, { readFiles: false })).rejects.toThrow('There is no template');
  });

  test('is not looked for in a folder that is a link to elsewhere', async () => {
    const { folder, report } = await reporter('Title', ['Title: a']);
    const elsewhere = scratch({ 'mine.liquid': 'x' });
    mkdirSync(join(elsewhere, 'parts'));
    symlinkSync(elsewhere, join(folder, 'Templates'));
    await expect(report('mine')).rejects.toThrow('There is no template');
  });

  test.each([
    'record.constructor',
    'record.hit',
    'Year.exact',
    'Year.__proto__',
    'Title.constructor',
    'roles.title.first.attribute',
    'roles.toString',
    'forloop.next',
  ])('reaches nothing of JavaScript by %s', async (name) => {
    const { fill } = await reporter('Title Year type integer', ['Title: a\nYear: 1']);
    await expect(fill(`{% for i in (1..1) %}{{ ${name} }}{% endfor %}`)).rejects.toThrow(/Unknown (name|attribute)/);
  });

  test.each([
    ['{% for i in (1..9999999999) %}{% endfor %}', 'memory'],
    ['{% assign r = (1..9999) %}{% for i in r %}{% for j in r %}{% endfor %}{% endfor %}', 'steps'],
    [
      '{% assign a = "x" %}{% for i in (1..99) %}{% capture a %}{{ a | raw }}{{ a }}{% endcapture %}{% endfor %}',
      'memory',
    ],
    ['{% assign a = 9 %}{% for i in (1..99) %}{% assign a = a | times: a %}{% endfor %}', '1000 digits'],
    ['{% render "a-txt.txt.liquid" %}', '100 levels'],
    ['{% include "a-txt.txt.liquid" %}', '100 levels'],
    ['{% layout "a-txt.txt.liquid" %}', '100 levels'],
  ])('ends: %s', async (source, limit) => {
    const { fill } = await reporter('Title', ['Title: a']);
    await expect(fill(source)).rejects.toThrow(`limit of ${limit}`);
  });

  test('makes a page that starts by forbidding scripts', async () => {
    const { fill } = await reporter('Title', ['Title: a']);
    expect(await fill('<script>1</script>', { kind: 'html' })).toMatch(
      /^<!doctype html>\n.*\n<meta [^>]*default-src 'none'/,
    );
  });
});

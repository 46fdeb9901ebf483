/** Renders an article's sections with markdown-it. */
import MarkdownIt, { type Token } from 'markdown-it';
import footnotes from 'markdown-it-footnote';
import type { Article } from './article.js';
import { slugger } from './headings.js';
import { type Addresses, escapeHtml, HtmlFilter, isInlineImage, isSafeUrl } from './safe-html.js';

export interface Rendering {
  readonly imageUrl: (path: string) => string | undefined;
  /** Goes before every id, so that a heading cannot take the name of something in the page around it. */
  readonly idPrefix: string;
  /** Whether each section must be whole HTML. Otherwise a root can put `<details>` around an embed. */
  readonly standalone: boolean;
}

type Parser = InstanceType<typeof MarkdownIt>;

const SECTION = 'section_start';

/** Blocks are parsed a section at a time, so none runs into the next, while definitions hold across them all. */
function parserFor({ sections }: Article): Parser {
  const parser = new MarkdownIt({ html: true, linkify: true });
  // The plugin's types describe an older markdown-it.
  parser.use(footnotes as unknown as (parser: Parser) => void);
  // File names such as main.md are also host names.
  parser.linkify.set({ fuzzyLink: false });
  parser.validateLink = (url) => isSafeUrl(url) || isInlineImage(url);
  parser.core.ruler.at('block', (state) => {
    for (const { markdown } of sections) {
      state.tokens.push(new state.Token(SECTION, '', 0));
      parser.block.parse(markdown.replace(/\r\n?/g, '\n').replaceAll('\0', '\ufffd'), parser, state.env, state.tokens);
    }
  });
  return parser;
}

function addressesFor(parser: Parser, article: Article, { imageUrl, idPrefix }: Rendering): Addresses {
  const normal = (url: string): string => parser.normalizeLink(url);
  const images = new Map([...article.imageLinks].map(([url, path]) => [normal(parser.utils.unescapeAll(url)), path]));
  return {
    id: (name) => idPrefix + name,
    href: (url) => (/^#./.test(url) ? `#${idPrefix}${url.slice(1)}` : isSafeUrl(url) ? url : undefined),
    src: (url) => {
      const path = images.get(normal(url));
      return (path && imageUrl(path)) || (isSafeUrl(url) || isInlineImage(url) ? url : undefined);
    },
  };
}

function setRules(parser: Parser, addresses: Addresses, html: HtmlFilter): void {
  const { rules } = parser.renderer;
  const slug = slugger();
  const readdress = (token: Token, name: 'href' | 'src'): void => {
    token.attrSet(name, addresses[name](String(token.attrGet(name))) ?? '');
  };
  const image = rules.image!;
  rules.image = (tokens, at, ...rest) => {
    readdress(tokens[at]!, 'src');
    return image(tokens, at, ...rest);
  };
  rules.link_open = (tokens, at, options, _, renderer) => {
    readdress(tokens[at]!, 'href');
    return renderer.renderToken(tokens, at, options);
  };
  rules.paragraph_open = (tokens, at, options, _, renderer) => {
    const inside = tokens[at + 1]?.children;
    if (inside?.length === 1 && inside[0]!.type === 'image') tokens[at]!.attrSet('class', 'figure');
    return renderer.renderToken(tokens, at, options);
  };
  rules.html_block = rules.html_inline = (tokens, at) => html.filter(tokens[at]!.content);
  rules.heading_open = (tokens, at) => {
    const id = escapeHtml(addresses.id(slug(tokens[at + 1]!.content)));
    return `<${tokens[at]!.tag} id="${id}"><a class="anchor" href="#${id}" aria-hidden="true" tabindex="-1"></a>`;
  };
  // A strict content security policy drops `style` attributes.
  rules.th_open = rules.td_open = (tokens, at) => {
    const side = String(tokens[at]!.attrGet('style') ?? '').split(':')[1];
    return `<${tokens[at]!.tag}${side ? ` align="${side}"` : ''}>`;
  };
  rules.footnote_caption = (tokens, at) => String(Number(tokens[at]!.meta!.id) + 1);
  // No heading's anchor holds a colon, so none can be mistaken for a footnote's.
  rules.footnote_anchor_name = (tokens, at) => `:${Number(tokens[at]!.meta!.id) + 1}`;
}

/** The HTML of each section, and of the footnotes, which is '' when there are none. */
export function renderSections(article: Article, rendering: Rendering): { sections: string[]; footnotes: string } {
  const parser = parserFor(article);
  const addresses = addressesFor(parser, article, rendering);
  const html = new HtmlFilter(addresses, (text) => parser.utils.unescapeAll(text.replaceAll('\\', '\\\\')));
  setRules(parser, addresses, html);

  const env = {};
  const runs: Token[][] = [];
  for (const token of parser.parse('', env)) {
    if (token.type === SECTION || token.type === 'footnote_block_open') runs.push([]);
    if (token.type !== SECTION) runs.at(-1)!.push(token);
  }
  const count = article.sections.length;
  const rendered = runs.map((tokens, index) => {
    const body = parser.renderer.render(tokens, parser.options, env);
    return rendering.standalone || index >= count - 1 ? body + html.close() : body;
  });
  return { sections: rendered.slice(0, count), footnotes: rendered[count] ?? '' };
}

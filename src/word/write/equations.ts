/** The MathML that Temml writes, as Word's own equations (OMML). */
import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import {
  ACCENTS,
  BRACES,
  ENDS_OPERAND,
  INFIX,
  identifier,
  LARGE_OPERATOR,
  NOTHING,
  operator,
  run,
  SIGNS,
  space,
} from './maths-runs.js';
import { element, group, property } from './xml.js';

type Node = XmlElement;

const childrenOf = (node: Node): Node[] => node.children.filter((child) => child instanceof XmlElement);
const slot = (name: string, content = ''): string => element(`m:${name}`, {}, content);
const flag = (name: string, isOn: boolean): string => (isOn ? property(`m:${name}`, 1) : '');
const object = (name: string, properties: string, ...slots: string[]): string =>
  slot(name, group(`m:${name}Pr`, properties) + slots.join(''));

const isBoxed = ({ attributes }: Node): boolean => /border:/.test(attributes.style ?? '');
const isFence = (node: Node | undefined): boolean => node?.attributes.fence === 'true';

const isInfix = (node: Node | undefined): boolean => node?.name === 'mo' && INFIX.test(node.text);

function withoutOuterRows(node: Node): Node {
  const inside = node.name === 'mrow' && !isBoxed(node) ? childrenOf(node) : [];
  return inside.length === 1 ? withoutOuterRows(inside[0]!) : node;
}

/** The lower and the upper script of a node that has any. */
function scriptsOf(node: Node): [lower?: Node, upper?: Node] {
  const [, first, second] = childrenOf(node);
  return node.name === 'msup' || node.name === 'mover' ? [undefined, first] : [first, second];
}

function largeOperatorOf(node: Node): string | undefined {
  const base = /^m(?:sub|sup|under|over)/.test(node.name) ? withoutOuterRows(childrenOf(node)[0]!) : node;
  return base.name === 'mo' && LARGE_OPERATOR.test(base.text) ? base.text : undefined;
}

function largeOperator(node: Node, sign: string, operand: string): string {
  const [lower, upper] = scriptsOf(node);
  const limits = property('m:limLoc', /under|over/.test(node.name) ? 'undOvr' : 'subSup');
  const properties = property('m:chr', sign) + limits + flag('subHide', !lower) + flag('supHide', !upper);
  return object(
    'nary',
    properties,
    slot('sub', convert(lower)),
    slot('sup', convert(upper)),
    slot('e', operand || NOTHING),
  );
}

function row(children: readonly Node[]): string {
  const nodes = children.map(withoutOuterRows);
  const [head, tail] = [nodes[0], nodes.at(-1)];
  if (nodes.length === 1 && isInfix(head)) return run(head!.text, 'literal');
  if (nodes.length > 1 && isFence(head) && isFence(tail) && !nodes.slice(1, -1).some(isFence)) {
    const [open, inside, close] = [head!.text, row(nodes.slice(1, -1)), tail!.text];
    if (head!.attributes.stretchy === 'false' && ['()', '[]'].includes(open + close)) {
      return run(open, 'upright') + inside + run(close, 'upright');
    }
    return object('d', property('m:begChr', open) + property('m:endChr', close), slot('e', inside));
  }
  // LibreOffice shows an error where an operator lacks an operand, as in the right half of `a &= b`.
  let xml = isInfix(head) && !SIGNS.test(head!.text) ? NOTHING : '';
  for (let at = 0; at < nodes.length; at++) {
    const [node, first] = [nodes[at]!, at + 1];
    const sign = largeOperatorOf(node);
    if (sign) while (nodes[at + 1] && !(nodes[at + 1]!.name === 'mo' && ENDS_OPERAND.test(nodes[at + 1]!.text))) at++;
    xml += sign ? largeOperator(node, sign, row(nodes.slice(first, at + 1))) : convert(node);
  }
  return isInfix(tail) ? xml + NOTHING : xml;
}

const filled = (name: string, node: Node | undefined): string => slot(name, row(node ? [node] : []) || NOTHING);

function stacked(base: string, mark: Node | undefined, side: 'top' | 'bot', mayBeAccent: boolean): string {
  if (!mark || mark.name === 'mspace') return base;
  const sign = mark.name === 'mo' ? mark.text : '';
  const accent = side === 'top' && mayBeAccent ? ACCENTS.get(sign) : undefined;
  if (accent) return object('acc', property('m:chr', accent), slot('e', base));
  if (!BRACES.test(sign)) return object(side === 'top' ? 'limUpp' : 'limLow', '', slot('e', base), filled('lim', mark));
  const place = property('m:pos', side) + property('m:vertJc', side === 'top' ? 'bot' : 'top');
  return object('groupChr', property('m:chr', sign) + place, slot('e', base));
}

function enclosed(notation: string, content: string): string {
  if (notation === 'top' || notation === 'bottom')
    return object('bar', property('m:pos', notation.slice(0, 3)), slot('e', content));
  const strikes =
    flag('strikeH', /horizontal/.test(notation)) +
    flag('strikeBLTR', /updiag/.test(notation)) +
    flag('strikeTLBR', /downdiag/.test(notation));
  const sides = ['Top', 'Bot', 'Left', 'Right'].map((side) => flag(`hide${side}`, strikes !== '')).join('');
  return object('borderBox', sides + strikes, slot('e', content));
}

function table(node: Node): string {
  // Temml centres a numbered equation between two cells, the last of which has the number.
  const isNumbered = /width:100%/.test(node.attributes.style ?? '');
  const rows = childrenOf(node).map((line) => childrenOf(line).slice(isNumbered ? 1 : 0));
  const contents = rows.map((cells) =>
    cells.map((cell, at) =>
      isNumbered && at === cells.length - 1 ? cell.text && space('2em') + run(cell.text, 'words') : convert(cell),
    ),
  );
  if (isNumbered && rows.length === 1) return contents[0]!.join('');
  const widest = rows.reduce((most, cells) => (cells.length > most.length ? cells : most), []);
  if (widest.length === 0) return '';
  const columns = widest.map(({ attributes }) => {
    const side = /tml-(left|right)/.exec(attributes.class ?? '')?.[1] ?? 'center';
    return slot('mc', slot('mcPr', property('m:count', 1) + property('m:mcJc', side)));
  });
  // The two sides of an aligned `=` are one formula, with no gap between them.
  const gap = /tml-jot/.test(node.attributes.class ?? '') ? property('m:cGpRule', 3) + property('m:cGp', 60) : '';
  const lines = contents.map((cells) => slot('mr', widest.map((_, at) => slot('e', cells[at] || NOTHING)).join('')));
  return object('m', flag('plcHide', true) + gap + slot('mcs', columns.join('')), lines.join(''));
}

function convert(node: Node | undefined): string {
  if (!node) return '';
  const { name, attributes } = node;
  const children = childrenOf(node);
  const [first, second, third] = children;
  switch (name) {
    case 'mi':
      if (first) return row(children);
      return identifier(node.text, attributes.mathvariant === 'normal');
    case 'mn':
    case 'mo':
      return first ? row(children) : operator(node.text);
    case 'mtext':
    case 'a':
      return run(node.text, 'words');
    case 'mspace':
      return space(attributes.width ?? '');
    case 'mfrac':
      return object(
        'f',
        /^0[a-z]*$/.test(attributes.linethickness ?? '') ? property('m:type', 'noBar') : '',
        filled('num', first),
        filled('den', second),
      );
    case 'msqrt':
      return object('rad', flag('degHide', true), slot('deg'), slot('e', row(children)));
    case 'mroot':
      return object('rad', '', filled('deg', second), filled('e', first));
    case 'msub':
      return object('sSub', '', filled('e', first), filled('sub', second));
    case 'msup':
      return object('sSup', '', filled('e', first), filled('sup', second));
    case 'msubsup':
      return object('sSubSup', '', filled('e', first), filled('sub', second), filled('sup', third));
    case 'munder':
    case 'mover':
    case 'munderover': {
      const [lower, upper] = scriptsOf(node);
      return stacked(stacked(convert(first), lower, 'bot', false), upper, 'top', attributes.accent !== 'false');
    }
    case 'mmultiscripts':
      return object('sPre', '', filled('sub', children.at(-2)), filled('sup', children.at(-1)), filled('e', first));
    case 'menclose':
      return enclosed(attributes.notation ?? '', row(children));
    case 'mphantom':
      return object('phant', property('m:show', 0), slot('e', row(children)));
    case 'mtable':
      return table(node);
    default:
      return isBoxed(node) ? enclosed('box', row(children)) : row(children);
  }
}

/** Undefined if Temml's MathML is not XML, as when the TeX holds a control character. */
export function equationOf(mathml: string): string | undefined {
  try {
    return slot('oMath', convert(parseXml(mathml).root!) || NOTHING);
  } catch (error) {
    if (error instanceof XmlError) return undefined;
    throw error;
  }
}

/** The parts of a Word file, and how they refer to each other. */
import { posix } from 'node:path';
import { decoded } from '../../document/percent.js';
import { parseXml } from './parse-xml.js';
import { damaged, notWord, tooLarge } from './refusals.js';
import { child, type Element } from './xml.js';
import { MIB, Zip } from './zip.js';

/** Parsed XML takes many times its own size. A book of 185,000 words has 3 MiB. */
const MOST_XML = 64 * MIB;
const MOST_TAGS = 2e6;
const TAG = '<'.charCodeAt(0);

export interface Relationship {
  /** The last word of its type, such as `styles`. */
  readonly type: string;
  /** The name of a part, or the address of something outside the file, which is never opened. */
  readonly target: string;
  readonly isExternal: boolean;
}

export interface Part {
  readonly root: Element;
  readonly relationships: ReadonlyMap<string | undefined, Relationship>;
}

export class WordFile {
  readonly zip: Zip;
  readonly main: Part;
  private readonly parts = new Map<string, Part | undefined>();
  private readonly top: Pick<Part, 'relationships'>;
  private parsed = 0;
  private tags = 0;

  constructor(bytes: Uint8Array) {
    this.zip = new Zip(bytes);
    this.top = { relationships: this.relationshipsOf('') };
    const main = this.related('officeDocument', this.top)[0] ?? this.part('word/document.xml');
    if (!main && this.zip.sizeOf('content.xml') !== undefined) throw notWord('an OpenDocument file');
    if (!main) throw this.top.relationships.size > 0 ? damaged('its text is missing') : notWord('a plain zip archive');
    if (!child(main.root, 'w:body')) throw notWord('another kind of Office file');
    this.main = main;
  }

  part(name: string): Part | undefined {
    if (!this.parts.has(name)) {
      const root = this.xml(name);
      this.parts.set(name, root && { root, relationships: this.relationshipsOf(name) });
    }
    return this.parts.get(name);
  }

  related(wanted: string, from: Pick<Part, 'relationships'> = this.main): Part[] {
    return [...from.relationships.values()].flatMap(
      ({ type, target, isExternal }) => (type === wanted && !isExternal && this.part(target)) || [],
    );
  }

  customProperty(name: string): string | undefined {
    const properties = this.related('custom-properties', this.top)[0]?.root.children;
    return properties?.find(({ attributes }) => attributes.name === name)?.children[0]?.text;
  }

  get lastSavedBy(): string | undefined {
    return child(this.related('core-properties', this.top)[0]?.root, 'x:lastModifiedBy')?.text.trim() || undefined;
  }

  get isFromLibreOffice(): boolean {
    const application = child(this.related('extended-properties', this.top)[0]?.root, 'x:Application');
    return /LibreOffice|Collabora/.test(application?.text ?? '');
  }

  private xml(name: string): Element | undefined {
    this.parsed += this.zip.sizeOf(name) ?? 0;
    if (this.parsed > MOST_XML) throw tooLarge(`its text unpacks to more than the limit of ${MOST_XML / MIB} MiB`);
    const bytes = this.zip.read(name);
    for (let at = bytes?.indexOf(TAG) ?? -1; at >= 0; at = bytes!.indexOf(TAG, at + 1)) {
      if (++this.tags > MOST_TAGS) throw tooLarge(`its XML has more than the limit of ${MOST_TAGS / 1e6} million tags`);
    }
    return bytes && parseXml(bytes);
  }

  private relationshipsOf(name: string): Map<string | undefined, Relationship> {
    const { dir, base } = posix.parse(name);
    const listed = this.xml(posix.join(dir, '_rels', `${base}.rels`))?.children ?? [];
    return new Map(
      listed.map(({ attributes: { Id = '', Type = '', Target = '', TargetMode } }) => {
        const isExternal = TargetMode === 'External';
        const target = isExternal ? Target : posix.resolve('/', dir, decoded(Target)).slice(1);
        return [Id, { type: posix.basename(Type), target, isExternal }];
      }),
    );
  }
}

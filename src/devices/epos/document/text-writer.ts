import { element, type XmlAttributes, type XmlElement } from '../../../xml';

/** A text element's styles, as a list gives them. */
export interface Style {
  readonly lang?: string;
  readonly font?: string;
  readonly smooth?: boolean;
  readonly dw?: boolean;
  readonly dh?: boolean;
  readonly width?: number;
  readonly height?: number;
  readonly reverse?: boolean;
  readonly ul?: boolean;
  readonly em?: boolean;
  readonly color?: string;
  readonly linespc?: number;
  readonly align?: string;
  readonly rotate?: boolean;
  readonly x?: number;
  readonly y?: number;
}

const DEFAULT_LINE_SPACE = 30;

export const scaleOf = ({ width, dw }: Style): number => width ?? (dw ? 2 : 1);

/**
 * Writes elements so that no style outlasts its own. On the printer every setting stays until it is changed,
 * perhaps from an earlier job, so each is stated once and after that whenever it differs.
 */
export class TextWriter {
  readonly elements: XmlElement[] = [];
  /** The default line space depends on the model, so it is left alone until a list changes it. */
  private known: Record<string, XmlAttributes[string]> = { linespc: DEFAULT_LINE_SPACE };
  private isMidLine = false;
  private hasStyled = false;

  constructor(
    private readonly lang: string,
    private readonly inPage = false,
  ) {}

  text(text: string, style: Style): void {
    const { align, rotate, x, y } = style;
    // Alignment and rotation can change only at the start of a line.
    if (this.differs({ align, rotate })) this.endLine();
    const firstEnd = this.isMidLine ? text.indexOf('\n') + 1 : 0;
    if (firstEnd > 0 && firstEnd < text.length) {
      this.text(text.slice(0, firstEnd), style);
      this.text(text.slice(firstEnd), { ...style, x: undefined, y: undefined });
      return;
    }
    this.setStyle(style);
    // On one element, the order of a position and the text would be in doubt.
    if (x !== undefined || y !== undefined) this.elements.push(element('text', { x, y }));
    if (text !== '') this.elements.push(element('text', {}, text));
    if (text !== '') this.isMidLine = !text.endsWith('\n');
  }

  /** An image or a code, on a line of its own. */
  graphic(added: XmlElement, align = 'left', rotate = false): void {
    this.endLine();
    if (!this.inPage) this.set({ align, rotate });
    this.elements.push(added);
  }

  /** A feed ends the line by itself. */
  feed({ linespc, ...amount }: XmlAttributes): void {
    this.set({ linespc: linespc ?? DEFAULT_LINE_SPACE });
    this.elements.push(element('feed', amount));
    this.isMidLine = false;
  }

  /** Anything else. A command may belong in the middle of a line. */
  other(added: XmlElement): void {
    if (added.name !== 'command') this.endLine();
    this.elements.push(added);
    if (added.name === 'reset' || added.name === 'page') {
      this.known = { linespc: added.name === 'page' ? this.known.linespc : DEFAULT_LINE_SPACE };
    }
  }

  endLine(): void {
    if (this.isMidLine && !this.inPage) this.elements.push(element('text', {}, '\n'));
    this.isMidLine = false;
  }

  /** Leaves the defaults behind, for a later job that states nothing. */
  finish(): XmlElement[] {
    this.endLine();
    if (this.hasStyled) this.setStyle({});
    return this.elements;
  }

  private setStyle(style: Style): void {
    const {
      font = 'font_a',
      smooth = false,
      reverse = false,
      ul = false,
      em = false,
      color = 'color_1',
    } = style;
    const { linespc = DEFAULT_LINE_SPACE, align = 'left', rotate = false } = style;
    const size = { width: scaleOf(style), height: style.height ?? (style.dh ? 2 : 1) };
    const ofLine = this.isMidLine || this.inPage ? {} : { align, rotate };
    this.set({ lang: style.lang ?? this.lang });
    this.set({ font, smooth, ...size, reverse, ul, em, color, linespc, ...ofLine });
  }

  private differs(settings: XmlAttributes): boolean {
    return Object.entries(settings).some(
      ([name, value]) => value !== undefined && value !== this.known[name],
    );
  }

  private set(settings: XmlAttributes): void {
    const changes = Object.fromEntries(
      Object.entries(settings).filter(([name, value]) => value !== this.known[name]),
    );
    if (Object.keys(changes).length === 0) return;
    this.elements.push(element('text', changes));
    Object.assign(this.known, changes);
    this.hasStyled = true;
  }
}

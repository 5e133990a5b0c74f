/** What programs put among codes, and what people send in place of them. */

const TOTAL =
  /^\W*((grand|sub)[ -]?)?(total(e|s|t|en)?|totaal|sum|summe|suma|somme|gesamt(summe|ergebnis|anzahl)?|insgesamt|zwischensumme|ergebnis|anzahl|count|razem|celkem|toplam|итого|всего|合计|合計)(\s*[:=]\s*.*|\s+.*)?$/iu;
const FOOTER =
  /^\W*(\d+ (rows?|records?|codes?|items?|lines?|zeilen?|datensätze)\b.*|no (rows|data|records)\b.*|empty set\b.*|(end|ende|eof|trailer)( (of|der) .*)?\W*|(page|seite) \d+( (of|von) |\/)\d+\W*|(elapsed|time|completion time): .*)$/i;
const RULE = /^(?=.*(---|===|___|\*\*\*|[\u2500-\u257f]))[-=_*+|:;,\s\u2500-\u257f]+$|^(-+|\.{3})$/;
const DATA_FILE = String.raw`\.(csv|tsv|txt|xls[xmb]?|ods|json|ndjson|jsonl|xml|dat|lst|zip|gz)`;
const FILE_NAME = new RegExp(
  String.raw`^["']?(?!https?:)[^"*<>?|\x1d]+${DATA_FILE}["']?$|^([a-z]:[\\/]|\\\\[\w.-]+\\|(~|\.\.?)[\\/]|/(data|home|mnt|tmp|var|srv|opt|media|users)/)[\p{L}\d _.$()\\/-]*$|^(file|s?ftps?|smb|s3):/|^https?://[^?#]+\.(csv|tsv|xlsx?)([?#]|$)`,
  'iu',
);
/** Many of these are codes; a single one is more likely where the codes are. */
const LONE_ADDRESS = new RegExp(
  String.raw`^https?://([^?#]+${DATA_FILE}([?#]|$)|[^/]*(sharepoint|docs\.google|drive\.google|dropbox|1drv)\.|.*(/(download|export)\b|=(csv|xlsx)\b))|^(/[a-z][a-z\d_.-]+){2,}/?$|^data:[\w/.+-]+[;,]`,
);
const AS_FILE = "is the name or address of a file. Send the file's content, as a Buffer";

const NOT_CODES: readonly (readonly [RegExp, string])[] = [
  [RULE, "is a table's rule. Export the codes as CSV"],
  [/^```\w*$/, 'is a Markdown fence. Remove it'],
  [TOTAL, 'looks like a total. Remove it'],
  [FOOTER, 'looks like a footer. Remove it'],
  [FILE_NAME, AS_FILE],
  [
    /^\s*<(\?xml|!doctype|!--|[\w:.-]+\s+[\w:.-]+=["']|([\w:.-]+>.*<)?\/[\w:.-]+>\s*$)/i,
    'is XML or HTML. Send the codes as CSV or a list',
  ],
  [
    /^\s*(\{\s*["'][^"']+["']\s*:|\[\s*["'].*["']\s*\],?$|[{}[\]],?$|"[^"]*",$)/,
    'is JSON, but the file is not one JSON list. Send the codes as such a list',
  ],
  [
    /^(null|NULL|\(null\)|undefined|NaN|None|\\N|n\/a|N\/A|\[object \w+\])$/,
    'stands for a missing value. Remove it',
  ],
  [/^([-*•]|\d+[.)]) \S/, "begins with a list's bullet or number. Remove that"],
  [
    /^('\d+|'[\w-]+',?|\d{4,}\.0)$/,
    'has been reformatted by a spreadsheet or a script. Get the original file',
  ],
  [/\S {2,}\S/, 'has a gap, so it may be several columns. Export the codes as CSV'],
];

export function whyNotACode(text: string): string | undefined {
  return NOT_CODES.find(([pattern]) => pattern.test(text))?.[1];
}

export function whyNotTheOnlyCode(text: string): string | undefined {
  return LONE_ADDRESS.test(text) ? AS_FILE : undefined;
}

export function isTotal(cell: string): boolean {
  return TOTAL.test(cell);
}

export function isRule(line: string): boolean {
  return line.length > 3 && line.length < 2000 && RULE.test(line);
}

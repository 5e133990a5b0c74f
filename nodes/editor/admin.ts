import type { Answer } from '../common/views';
import type { Translate } from './types';

/** The request may or may not have been carried out. */
export class NoAnswer extends Error {}

function failureFor(translate: Translate, status: number): Error {
  if (status === 401) return new Error(translate('problem.permission'));
  if (status === 413) return new Error(translate('problem.tooLarge'));
  return new NoAnswer(translate('problem.server', { status }));
}

function call<Result>(translate: Translate, path: string, settings: JQuery.AjaxSettings): Promise<Result> {
  return new Promise((resolve, reject) => {
    // Node-RED adds the user's token and its own root only to jQuery's requests with a relative path.
    void $.ajax({
      url: `markline/${path}`,
      ...settings,
      success: (answer: Result) => resolve(answer),
      error: ({ status }) => reject(failureFor(translate, status)),
    });
  });
}

function resultOf<Result>(answer: Answer<Result>): Result {
  if ('problem' in answer) throw new Error(answer.problem);
  return answer.result;
}

/** Calls an admin route, with POST if there is a body. It fails with words for the user. */
export async function ask<Result>(translate: Translate, path: string, body?: object): Promise<Result> {
  const posting = body && { method: 'POST', contentType: 'application/json', data: JSON.stringify(body) };
  return resultOf(
    await call<Answer<Result>>(translate, path, { dataType: 'json', timeout: 60_000, ...posting }),
  );
}

export async function upload<Result>(
  translate: Translate,
  path: string,
  file: Blob,
  onProgress: (share: number) => void,
): Promise<Result> {
  const xhr = (): XMLHttpRequest => {
    const request = new XMLHttpRequest();
    request.upload.addEventListener('progress', ({ loaded, total }) => onProgress(loaded / total));
    return request;
  };
  const sending = { method: 'POST', contentType: 'application/octet-stream', data: file, processData: false };
  return resultOf(await call<Answer<Result>>(translate, path, { dataType: 'json', xhr, ...sending }));
}

/** Resolves only when the whole file is there. */
export async function download(
  translate: Translate,
  path: string,
  onProgress: (bytes: number) => void,
): Promise<Blob> {
  const xhr = (): XMLHttpRequest => {
    const request = new XMLHttpRequest();
    request.addEventListener('progress', ({ loaded }) => onProgress(loaded));
    return request;
  };
  // Without a dataType, jQuery tries to parse the Blob of a refusal, and reports that as a failed request.
  const receiving: JQuery.AjaxSettings = { dataType: 'binary', xhr, xhrFields: { responseType: 'blob' } };
  const blob = await call<unknown>(translate, path, receiving);
  if (blob instanceof Blob && blob.type === 'application/octet-stream') return blob;
  const isJson = blob instanceof Blob && blob.type.startsWith('application/json');
  const answer: unknown = isJson && JSON.parse(await blob.text());
  if (answer instanceof Object && 'problem' in answer) throw new Error(String(answer.problem));
  // Such as a proxy's login page.
  throw failureFor(translate, 200);
}

export function saveAs(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

export function problemOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return text.charAt(0).toUpperCase() + text.slice(1);
}

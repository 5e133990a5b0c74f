import type { Answer } from '../common/views';
import type { Translate } from './types';

function call<Result>(translate: Translate, path: string, settings: JQuery.AjaxSettings): Promise<Result> {
  return new Promise((resolve, reject) => {
    // Node-RED adds the user's token and its own root only to jQuery's requests with a relative path.
    void $.ajax({
      url: `markline/${path}`,
      ...settings,
      success: (answer: Result) => resolve(answer),
      error: ({ status }) =>
        reject(new Error(translate(status === 401 ? 'problem.permission' : 'problem.server', { status }))),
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
  const blob = await call<Blob>(translate, path, { xhr, xhrFields: { responseType: 'blob' } });
  return blob.type.startsWith('application/json') ? resultOf<Blob>(await new Response(blob).json()) : blob;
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

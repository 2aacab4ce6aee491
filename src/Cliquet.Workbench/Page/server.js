// The page's requests. Addresses are relative, and so carry the token.

const stopped = 'The workbench does not answer. If `cliquet serve` was stopped, start it again and open the new address.';

async function request(path, options) {
  const response = await fetch(path, options).catch(fault => { throw fault.name === 'AbortError' ? fault : new Error(stopped); });
  if (!response.ok) throw new Error(response.status === 413 ? 'This is larger than the workbench accepts.' : await response.text());
  return response;
}

async function message(response) {
  const answer = await response.json();
  if (answer.fault || answer.isCancelled) throw new Error(answer.fault?.message ?? 'A newer request took its place.');
  return answer;
}

const post = (path, draft, signal) => request(path, { method: 'POST', body: JSON.stringify(draft), signal });

export const start = async () => message(await request('start'));

export const upload = async file => (await message(await request(`files/${encodeURIComponent(file.name)}`, { method: 'PUT', body: file }))).name;

// The answer to a draft comes as lines of JSON, each as soon as it is ready.
export async function* follow(draft, signal) {
  const reader = (await post('value', draft, signal)).body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = '', part; !(part = await reader.read()).done;) {
    const lines = (rest + part.value).split('\n');
    rest = lines.pop();
    yield* lines.map(line => JSON.parse(line));
  }
}

export async function download(kind, draft) {
  const response = await post(`download/${kind}`, draft);
  const name = response.headers.get('Content-Disposition')?.split("''")[1] ?? await message(response);
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(await response.blob()), download: decodeURIComponent(name) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// Sends files to a staging folder in small batches, so that no request is large and progress is real.
(() => {
  const portquake = (window.portquake ??= {});
  const BATCH_BYTES = 24 * 2 ** 20;
  const BATCH_FILES = 200;
  let sending = false;

  class Refusal extends Error {}

  function showProgress(word, fraction) {
    const bar = document.getElementById("progress");
    bar.textContent = word ? portquake.word(word, `${Math.floor(100 * fraction)}%`) : "";
    bar.style.setProperty("--done", `${100 * fraction}%`);
  }

  function post(url, body, onProgress) {
    return new Promise((resolve, reject) => {
      const request = Object.assign(new XMLHttpRequest(), { responseType: "json", onerror: reject });
      request.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded / total);
      request.onload = () => {
        if (request.status === 200) resolve(request.response);
        else reject(new Refusal(request.response?.error ?? portquake.word("send_failed")));
      };
      request.open("POST", url);
      request.send(body);
    });
  }

  function* batches(files) {
    let batch = [];
    let bytes = 0;
    for (const entry of files) {
      if (batch.length === BATCH_FILES || (batch.length && bytes + entry.file.size > BATCH_BYTES)) {
        yield { batch, bytes };
        [batch, bytes] = [[], 0];
      }
      batch.push(entry);
      bytes += entry.file.size;
    }
    yield { batch, bytes };
  }

  async function send(found, kind, onStaged = (token) => portquake.act("review", { kind, token })) {
    if (sending) return;
    sending = true;
    try {
      showProgress("sending", 0);
      const files = await found;
      if (!files.length) return;
      const { token, limits } = await post("/ui/staging");
      if (files.length > limits.files) throw new Refusal(portquake.word("too_large"));
      const query = new URLSearchParams({ kind, lang: document.documentElement.lang });
      // The browser asks the disk for each size in turn, so a batch is made up while the one before is on its way.
      let [sent, total, posting] = [0, 0, null];
      for (const { batch, bytes } of batches(files)) {
        const body = new FormData();
        for (const { file, name } of batch) body.append("files", file, name);
        await posting;
        if ((total += bytes) > limits.bytes) throw new Refusal(portquake.word("too_large"));
        const before = sent;
        posting = post(`/ui/staging/${token}?${query}`, body, (part) => showProgress("sending", (before + part * batch.length) / files.length));
        sent += batch.length;
      }
      await posting;
      onStaged(token, files.length);
    } catch (error) {
      portquake.tell(error instanceof Refusal ? error.message : portquake.word("send_failed"), { isError: true });
    } finally {
      sending = false;
      showProgress(null, 0);
    }
  }

  portquake.showStoring = async (token) => {
    const pause = () => new Promise((resolve) => setTimeout(resolve, 400));
    for (await pause(); portquake.isBusy(); await pause()) {
      const answer = await fetch(`/ui/staging/${token}`).then((response) => response.json(), () => null);
      showProgress("measuring", answer?.progress ?? 0);
    }
    showProgress(null, 0);
  };

  portquake.isSending = () => sending;

  async function filesIn(entry) {
    if (entry.isFile) return [{ file: await new Promise((...done) => entry.file(...done)), name: entry.fullPath.slice(1) }];
    const reader = entry.createReader();
    const files = [];
    // A folder comes a hundred entries at a time.
    for (let children; (children = await new Promise((...done) => reader.readEntries(...done))).length; ) {
      files.push(...(await Promise.all(children.map(filesIn))).flat());
    }
    return files;
  }

  const kindNow = () => document.querySelector(".dropzone")?.dataset.kind ?? "readings";

  document.addEventListener("click", ({ target }) => {
    const pick = target.closest("[data-pick]")?.dataset.pick;
    if (!pick) return;
    const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, webkitdirectory: pick === "folder" });
    const chosen = () => [...input.files].map((file) => ({ file, name: file.webkitRelativePath || file.name }));
    input.onchange = () => send(chosen(), kindNow());
    if (pick === "photos") {
      const holder = target.closest(".row");
      input.accept = "image/jpeg,image/png,image/webp";
      input.onchange = () => send(chosen(), "photos", (token) => {
        holder.querySelector("[name=photos] option").value = token;
        holder.querySelector("output").textContent = chosen().map(({ name }) => name).join(", ");
      });
    }
    input.click();
  });

  // Anywhere on the page: a drop that missed its target would otherwise replace the dashboard.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type !== "drop") return;
      const items = [...event.dataTransfer.items].filter((item) => item.kind === "file").map((item) => {
        const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
        return entry ? filesIn(entry) : [{ file, name: file.name }];
      });
      send(Promise.all(items).then((lists) => lists.flat()), kindNow());
    });
  }
})();

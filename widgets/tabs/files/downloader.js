// Joins the pieces that the kernel sends, answering each, and saves them as one file.

function save(name, pieces) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(pieces, { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function initialize({ model }) {
  const downloads = new Map();
  model.on("msg:custom", ({ name, number, index, count }, buffers) => {
    if (!downloads.has(number)) downloads.set(number, new Map());
    const pieces = downloads.get(number).set(index, new Blob(buffers));
    const whole = pieces.size === count;
    model.send({ number, index, whole });
    if (!whole) return;
    downloads.delete(number);
    save(name, Array.from({ length: count }, (_, place) => pieces.get(place)));
  });
}

export default { initialize };

// The preview's page. Names from the scene only ever become text.

const page = Object.fromEntries([...document.querySelectorAll("[id]")].map(element => [element.id, element]));
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

// The server's last word.
let state;

// Requests go one after the other. Of the changes to one value that wait meanwhile, only the last is sent.
let requests = Promise.resolve();
const waiting = new Map();

function post(route, body) {
  const answer = requests.then(() => fetch(route, { method: "POST", body: JSON.stringify(body()) }));
  requests = answer.catch(() => {});
  return answer;
}

function edit(changes) {
  const takeAll = () => [[...waiting.values()], waiting.clear()][0];
  if (!waiting.size) post("/edit", takeAll);
  for (const change of changes) waiting.set(JSON.stringify(change[0]), change);
}

// ---- The camera

const plus = (a, b, times = 1) => a.map((x, axis) => x + b[axis] * times);
const dot = (a, b) => a.reduce((sum, x, axis) => sum + x * b[axis], 0);
const cross = (a, b) => a.map((_, k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const unit = a => a.map(x => x / Math.hypot(...a));
const turn = (v, axis, angle) =>
  plus(plus(v.map(x => x * Math.cos(angle)), cross(axis, v), Math.sin(angle)), axis, dot(axis, v) * (1 - Math.cos(angle)));

// Where the page has moved the camera to, which may be ahead of the picture.
let moved;

// `change` gets the view with its axes, and returns what is to differ.
function move(change) {
  const view = moved ?? state?.view;
  if (!view) return;
  const back = plus(view.position, view.look_at, -1);
  const side = cross(view.up, unit(back));
  const right = Math.hypot(...side) > 1e-6 ? unit(side) : [1, 0, 0];
  moved = { ...view, ...change({ ...view, back, right, above: cross(unit(back), right) }) };

  // The camera stays a little above the ground.
  if (view.ground !== null) {
    const lowest = Math.min(view.ground + 0.01 * Math.hypot(...back), view.position[2]);
    moved.position = moved.position.with(2, Math.max(moved.position[2], lowest));
  }

  // Five digits of the distance are enough for the file.
  const digits = Math.min(Math.max(4 - Math.floor(Math.log10(Math.hypot(...back))), 0), 20);
  const point = key => [["camera", key], moved[key].map(x => Number(x.toFixed(digits)))];
  const width = moved.perspective ? [] : [[["camera", "ortho_width"], [Number(moved.width.toPrecision(5))]]];
  edit([point("position"), point("look_at"), ...width]);
}

// This and the next take a drag in widths of the picture.
function orbit(x, y) {
  move(({ back, right, up, look_at }) => {
    // It stops short of the poles.
    const fromTop = Math.acos(Math.min(Math.max(dot(unit(back), up), -1), 1));
    const tilt = Math.min(Math.max(fromTop - y * 4, 0.02), Math.PI - 0.02) - fromTop;
    return { position: plus(look_at, turn(turn(back, right, tilt), up, -x * 4)) };
  });
}

function pan(x, y) {
  move(({ back, right, above, position, look_at, perspective, width }) => {
    const metres = width * (perspective ? Math.hypot(...back) : 1);
    const shift = point => plus(plus(point, right, -x * metres), above, y * metres);
    return { position: shift(position), look_at: shift(look_at) };
  });
}

function zoom(factor) {
  move(({ back, look_at, perspective, width }) =>
    perspective ? { position: plus(look_at, back, factor) } : { width: width * factor });
}

// The place of an event in the picture, which is fitted into its element.
function placeOf(event) {
  const box = page.picture.getBoundingClientRect();
  const scale = Math.min(box.width / state.size[0], box.height / state.size[1]);
  const offsets = [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
  return offsets.map((offset, axis) => offset / (state.size[axis] * scale) + 0.5);
}

// The roots that the page has last asked for, by their control's path. They may be ahead of the scene.
const planted = new Map();

// A click on ivy removes the nearest root of the chosen plant, or else of the first. Any other click plants one.
function toggleRoot({ position, is_ivy }) {
  const rootsOf = subject => subject.controls.find(control => control.kind === "points");
  const plants = state.subjects.filter(rootsOf);
  if (!plants.length) return;
  const { path, value } = rootsOf(plants.find(plant => plant.name === page.subject.value) ?? plants[0]);
  const numbers = planted.get(path.join()) ?? value;
  const roots = Array.from({ length: numbers.length / 3 }, (_, index) => numbers.slice(3 * index, 3 * index + 3));
  const distance = root => Math.hypot(...plus(root, position, -1));
  const [nearest] = roots.toSorted((a, b) => distance(a) - distance(b));
  const changed = (is_ivy ? roots.filter(root => root !== nearest) : [...roots, position]).flat();
  planted.set(path.join(), changed);
  edit([[path, changed.map(x => Number(x.toFixed(6)))]]);
}

async function click(place) {
  if (place.some(x => x < 0 || x > 1)) return;
  const picked = await (await post("/pick", () => place)).json();
  if (picked && page.click.value === "focus") {
    edit([[["camera", "focus_distance"], [Number(picked.depth.toPrecision(5))]]]);
  } else if (picked && page.click.value === "root") {
    toggleRoot(picked);
  } else if (picked?.subject) {
    page.subject.value = picked.subject;
  }
}

let drag;
page.picture.onpointerdown = event => {
  if (!state?.view) return;
  page.picture.setPointerCapture(event.pointerId);
  drag = { start: event, place: placeOf(event), hasMoved: false };
};
page.picture.onpointermove = event => {
  if (!drag) return;
  drag.hasMoved ||= Math.hypot(event.clientX - drag.start.clientX, event.clientY - drag.start.clientY) > 3;
  if (!drag.hasMoved) return;
  const [x, y] = plus(placeOf(event), drag.place, -1);
  drag.place = placeOf(event);
  (event.shiftKey || drag.start.button > 0 ? pan : orbit)(x, (y * state.size[1]) / state.size[0]);
};
page.picture.onpointerup = () => {
  if (drag && !drag.hasMoved) click(drag.place);
  drag = undefined;
};
page.picture.onpointercancel = () => (drag = undefined);
page.picture.oncontextmenu = event => event.preventDefault();
page.picture.onwheel = event => {
  event.preventDefault();
  zoom(Math.exp(Math.min(Math.max(event.deltaY * (event.deltaMode ? 30 : 1), -300), 300) / 700));
};

// ---- The controls

const encode = x => (x < 0.0031308 ? x * 12.92 : 1.055 * x ** (1 / 2.4) - 0.055);
const decode = x => (x < 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4);

// A picker for the three numbers from `first` on.
function colorPicker({ path, value }, label, first = 0) {
  const byte = x => Math.round(encode(Math.min(Math.max(x, 0), 1)) * 255).toString(16).padStart(2, "0");
  const hex = value.slice(first, first + 3).map(byte).join("");
  const picker = make("input", { type: "color", value: `#${hex}`, ariaLabel: label });
  const linear = at => Number(decode(parseInt(picker.value.slice(at, at + 2), 16) / 255).toFixed(4));
  picker.oninput = () => {
    value.splice(first, 3, ...[1, 3, 5].map(linear));
    edit([[path, value]]);
  };
  return [picker];
}

// A picker for each stop, which is five numbers: its position, and its colour with alpha.
function rampPickers(control, label) {
  const picker = (_, stop) => colorPicker(control, `${label} ${stop + 1}`, 5 * stop + 1)[0];
  return [make("div", { className: "ramp" }, ...Array.from({ length: control.value.length / 5 }, picker))];
}

// A slider and a field for each number. Without a span of its own, a slider covers a few times what the number was.
// The field goes beyond.
function sliders({ path, value, kind, span, range: [least, most] }, label) {
  return value.flatMap((start, index) => {
    const size = Math.abs(start);
    const reach = kind === "integer" ? Math.max(size * 4, 20) : size > 0 && size < 0.1 ? size * 4 : size < 1 ? 1 : size * 3;
    const [low, high] = span ?? [start < 0 || kind === "vector" ? -reach : 0, reach];
    const bounds = { min: Math.max(Math.min(low, start), least), max: Math.min(Math.max(high, start), most) };
    const step = kind === "integer" ? 1 : "any";
    const slider = make("input", { type: "range", ...bounds, step, value: start, ariaLabel: label });
    const field = make("input", { type: "number", min: least, max: most, step, value: Number(start.toPrecision(5)) });
    const set = number => {
      value[index] = slider.value = field.value = number;
      edit([[path, value]]);
    };
    slider.oninput = () => set(step === 1 ? slider.valueAsNumber : Number(slider.valueAsNumber.toPrecision(3)));
    field.onchange = () => field.value !== "" && field.reportValidity() && set(field.valueAsNumber);
    return [slider, field];
  });
}

function rows(controls) {
  return controls.flatMap((control, index) => {
    const { group, name, help, kind } = control;
    const makers = { colour: colorPicker, ramp: rampPickers, points: () => [make("span", {}, "set by a click")] };
    const inputs = (makers[kind] ?? sliders)(control, `${group} ${name}`.trim());
    const row = make("div", { className: "control", title: help }, make("span", {}, name), ...inputs);
    return group && group !== controls[index - 1]?.group ? [make("h2", {}, group), row] : [row];
  });
}

// ---- Following the server

// Calls `build` when what it is `from` has changed. What has not is left alone, so that it can be selected or dragged.
const built = new Map();
function refresh(element, from, build) {
  if (built.get(element) === JSON.stringify(from)) return;
  built.set(element, JSON.stringify(from));
  build();
}

function write(element, text) {
  refresh(element, text, () => (element.textContent = text));
}

// Counts the loads that had no changes of the page's in them. Only those can have moved its controls or its camera.
let freshLoad;

function showState() {
  if (!state.unsaved && !waiting.size && !drag && freshLoad !== state.loads) {
    [freshLoad, moved] = [state.loads, undefined];
    planted.clear();
  }

  refresh(page.show, [state.sockets, state.showing], () => {
    const groups = [...Map.groupBy(state.sockets, ([material]) => material)].map(([label, sockets]) =>
      make("optgroup", { label }, ...sockets.map(socket => new Option(socket[1], JSON.stringify(socket)))));
    page.show.replaceChildren(new Option("the whole scene", "null"), ...groups);
    page.show.value = JSON.stringify(state.showing);
  });

  const names = state.subjects.map(subject => subject.name);
  refresh(page.subject, names, () => {
    const chosen = page.subject.value;
    page.subject.replaceChildren(...names.map(name => new Option(name, name, false, name === chosen)));
  });
  const controls = state.subjects.find(subject => subject.name === page.subject.value)?.controls ?? [];
  refresh(page.controls, [freshLoad, controls.map(control => control.path)], () => page.controls.replaceChildren(...rows(controls)));

  page.revert.disabled = !state.unsaved;
  page.save.disabled = !state.unsaved && !state.is_model;
  page.plant.hidden = !state.subjects.some(subject => subject.controls.some(control => control.kind === "points"));
  write(page.file, state.file);
  disableIdle();
  write(page.error, state.error ?? "");
  write(page.warnings, state.warnings.join("\n"));
}

// Finding the controls without an effect takes the server a while, so it is asked once a picture has had some rounds.
let asked;
async function disableIdle() {
  const question = JSON.stringify([state.generation, built.get(page.controls)]);
  if (question === asked || drag || !(state.finished || state.samples >= 4)) return;
  asked = question;
  const rows = page.controls.querySelectorAll(".control");
  const answer = await post("/idle", () => page.subject.value);
  for (const [index, isIdle] of (answer.ok ? await answer.json() : []).entries()) {
    for (const input of rows[index]?.querySelectorAll("input") ?? []) input.disabled = isIdle;
  }
}

let shown;
async function showPicture({ picture, generation, size, samples, finished }) {
  if (!picture) return;
  if (picture !== shown) {
    page.picture.src = `/image.png?${picture}`;
    await page.picture.decode();
    [shown, page.picture.dataset.generation] = [picture, generation];
  }
  write(page.status, `${size.join(" × ")}, ${Math.round(samples)} samples a pixel${finished ? ", done" : ""}`);
}

page.show.onchange = () => post("/show", () => JSON.parse(page.show.value));
for (const button of [page.save, page.revert]) {
  button.onclick = async () => write(page.refusal, await (await post(`/${button.id}`, () => null)).text());
}
page.download.onclick = () => make("a", { href: "/image.png", download: "ivyray.png" }).click();
page.plant.onclick = () => make("a", { href: "/ivy.glb", download: "ivy.glb" }).click();

for (;;) {
  try {
    state = await (await fetch("/state")).json();
    showState();
    await showPicture(state);
  } catch {
    write(page.status, "ivyray does not answer");
  }
  await new Promise(resolve => setTimeout(resolve, 20));
}

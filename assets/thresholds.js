// An objective's two handles: m stops at l and l at m, and the utility curve follows them.
(() => {
  const { workshop } = window;
  const { read } = workshop;

  function draw(track) {
    const handles = [...track.querySelectorAll("input")];
    const [m, l] = handles.map((each) => read(each, "index"));
    const [low, high] = read(track, "span");
    const [from, to] = handles.map((each) => (100 * each.value) / each.max);
    const utility = (index) => (l > m ? Math.min(Math.max((index - m) / (l - m), 0), 1) : Number(index >= m));
    const [first, last] = [m < low ? utility(low) : 0, l > high ? utility(high) : 1].map((each) => 96 - 92 * each);
    track.querySelector("polyline").setAttribute("points", `0,${first} ${from},${first} ${to},${last} 100,${last}`);
    track.querySelector("rect").setAttribute("width", from);
    track.style.setProperty("--m", from / 100);
    track.style.setProperty("--l", to / 100);
    track.parentElement.querySelector(":scope > .m").classList.toggle("set", m > 0);
    track.parentElement.querySelector(":scope > .l").classList.toggle("set", l < 1);
  }

  workshop.moveThreshold = (handle) => {
    const track = handle.parentElement;
    const [m, l] = track.querySelectorAll("input");
    if (m.valueAsNumber > l.valueAsNumber) handle.value = (handle === m ? l : m).value;
    handle.dataset.index = read(handle, "bind").steps[handle.value];
    track.parentElement.querySelector(`:scope > .${handle.className}`).textContent = read(handle, "words")[handle.value];
    draw(track);
  };

  // A press on the track brings the nearer handle there.
  document.addEventListener("click", ({ target, clientX }) => {
    const track = target.closest(".thresholds");
    if (!track || target.matches("input")) return;
    const [m, l] = track.querySelectorAll("input");
    const { left, width } = track.querySelector("svg").getBoundingClientRect();
    const place = ((clientX - left) / width) * m.max;
    const handle = place < (m.valueAsNumber + l.valueAsNumber) / 2 ? m : l;
    handle.value = Math.round(place);
    for (const kind of ["input", "change"]) handle.dispatchEvent(new Event(kind, { bubbles: true }));
  });

  document.addEventListener("filled", ({ target }) => {
    target.querySelectorAll(".thresholds").forEach(draw);
    const notice = document.querySelector("[data-conflict]");
    const conflict = notice ? read(notice, "conflict") : [];
    for (const each of document.querySelectorAll("[data-objective]")) {
      each.classList.toggle("conflict", conflict.includes(read(each, "objective")));
    }
  });
})();

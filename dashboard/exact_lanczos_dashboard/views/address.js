// Replacing, not pushing, keeps the back button useful.
export function render({model}) {
  const write = () => {
    const query = model.query ? `?${model.query}` : ""
    history.replaceState(history.state, "", location.pathname + query)
  }
  model.on("query", write)
  write()
}

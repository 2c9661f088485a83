//! A material's nodes and the links between them.

use std::path::PathBuf;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::nodes;
use crate::schema::{Key, KeyKind, Link, Setting, Settings};
use crate::shading::NodeType;

/// A node graph. Before it is compiled its links are checked: each fits its socket, and they make no cycle.
#[derive(Clone, Default)]
pub struct Graph {
    pub nodes: Vec<GraphNode>,
}

#[derive(Clone)]
pub struct GraphNode {
    pub name: String,
    pub kind: Arc<NodeType>,
    /// A `script` node's file.
    pub script: Option<PathBuf>,
    pub settings: Settings,
    /// The place where the scene file defines the node.
    pub place: String,
}

impl Graph {
    /// Adds a node of the type `kind`, and gives its first output.
    pub fn add<'a>(
        &mut self,
        name: &str,
        kind: &str,
        inputs: impl IntoIterator<Item = (&'a str, Setting)>,
    ) -> Result<Link> {
        let kind = nodes::find(kind)?.clone();
        let mut settings = Settings::new(kind.inputs.clone());
        for (input, setting) in inputs {
            let key = kind.inputs.iter().position(|key| key.name == input);
            let key = key.ok_or_else(|| Error::new(format!("node `{name}` has no input `{input}`")))?;
            settings.given.push((key, setting));
        }
        self.nodes.push(GraphNode { name: name.into(), kind, script: None, settings, place: format!("node `{name}`") });
        Ok(Link { node: self.nodes.len() - 1, output: 0 })
    }

    /// Gives an `input` of the `node` with this name a new value, if there is such an input.
    pub fn set(&mut self, node: &str, input: &str, value: Setting) {
        let Some(GraphNode { settings, .. }) = self.nodes.iter_mut().find(|found| found.name == node) else { return };
        let Some(key) = settings.keys.iter().position(|key| key.name == input) else { return };
        settings.given.retain(|&(given, _)| given != key);
        settings.given.push((key, value));
    }

    /// Whether the output at `link` depends on the `node` with this name.
    pub fn depends_on(&self, link: Link, node: &str) -> bool {
        let mut is_seen = vec![false; self.nodes.len()];
        let mut pending = vec![link];
        while let Some(Link { node: index, .. }) = pending.pop() {
            if !std::mem::replace(&mut is_seen[index], true) {
                pending.extend(self.nodes[index].settings.links());
            }
        }
        self.nodes.iter().zip(is_seen).any(|(found, is_seen)| is_seen && found.name == node)
    }

    /// The socket at which a link starts.
    pub fn output(&self, link: Link) -> &Key {
        &self.nodes[link.node].kind.outputs[link.output]
    }

    /// Finds `"node"` or `"node.output"`, where `find` gives the index and type of each of the nodes in `names`.
    pub fn resolve<'a>(
        text: &str,
        find: impl Fn(&str) -> Option<(usize, &'a NodeType)>,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Result<Link> {
        // A node's name may itself have a dot.
        if let Some((node, kind)) = find(text) {
            let first = kind.outputs.first().map(|_| Link { node, output: 0 });
            return first.ok_or_else(|| Error::new(format!("node `{text}` has no outputs")));
        }
        let (name, socket) = text.rsplit_once('.').unwrap_or((text, ""));
        let (node, kind) =
            find(name).ok_or_else(|| Error::new(format!("there is no node `{name}`")).suggest(name, names))?;
        let output = Key::position(&kind.outputs, socket).ok_or_else(|| {
            let error = Error::new(format!("node `{name}` has no output `{socket}`"));
            error.suggest(socket, kind.outputs.iter().map(|output| output.name))
        })?;
        Ok(Link { node, output })
    }

    /// Finds `"node"` or `"node.output"`.
    pub fn find(&self, text: &str) -> Result<Link> {
        let find =
            |name: &str| self.nodes.iter().position(|node| node.name == name).map(|at| (at, &*self.nodes[at].kind));
        Self::resolve(text, find, self.nodes.iter().map(|node| node.name.as_str()))
    }

    /// Like [`Graph::find`], for an output that is not a shader.
    pub fn find_value(&self, text: &str) -> Result<Link> {
        let link = self.find(text)?;
        match self.output(link).kind {
            KeyKind::Shader => Err(Error::new(format!("`{text}` is a shader, and has no value"))),
            _ => Ok(link),
        }
    }

    /// Whether the graph has a script, or uses coordinates that depend on the camera.
    pub fn may_read_camera(&self) -> bool {
        let is_from_camera = |link: Link| ["camera", "window", "ray_length"].contains(&self.output(link).name);
        let may_read = |node: &GraphNode| node.script.is_some() || node.kind.name == "vector_transform";
        self.nodes.iter().any(|node| may_read(node) || node.settings.links().any(is_from_camera))
    }

    /// Whether the graph has a script, or reads how many transparent surfaces a path has crossed.
    pub fn may_count_crossings(&self) -> bool {
        let is_count = |link: Link| self.output(link).name == "transparent_depth";
        self.nodes.iter().any(|node| node.script.is_some() || node.settings.links().any(is_count))
    }

    /// The nodes of a cycle, if there is one, each reading the next.
    pub fn cycle(&self) -> Option<Vec<usize>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            New,
            OnPath,
            Finished,
        }
        // Search depth first. A link back to a node on the path closes a cycle.
        let mut marks = vec![Mark::New; self.nodes.len()];
        for start in 0..self.nodes.len() {
            let mut path = vec![start];
            while let Some(&node) = path.last() {
                marks[node] = Mark::OnPath;
                match self.nodes[node].settings.links().find(|link| marks[link.node] != Mark::Finished) {
                    Some(link) if marks[link.node] == Mark::OnPath => {
                        return Some(path.into_iter().skip_while(|&earlier| earlier != link.node).collect());
                    }
                    Some(link) => path.push(link.node),
                    None => {
                        marks[node] = Mark::Finished;
                        path.pop();
                    }
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reading(node: usize) -> [(&'static str, Setting); 1] {
        [("a", Link { node, output: 0 }.into())]
    }

    #[test]
    fn links_are_found_by_node_and_output() {
        let mut graph = Graph::default();
        graph.add("a.b", "texcoord", []).unwrap();
        graph.add("paint", "diffuse", []).unwrap();
        assert_eq!(graph.find("a.b").unwrap(), Link { node: 0, output: 0 });
        assert_eq!(graph.find("a.b.UV").unwrap(), Link { node: 0, output: 2 });
        assert!(graph.find("paint").is_ok() && graph.find_value("paint").is_err());
        assert!(graph.add("sum", "math", [("z", 1.0.into())]).is_err());
    }

    #[test]
    fn a_cycle_is_found_without_what_leads_to_it() {
        let mut graph = Graph::default();
        for next in [1, 2, 3] {
            graph.add("sum", "math", reading(next)).unwrap();
        }
        graph.add("end", "math", []).unwrap();
        assert_eq!(graph.cycle(), None);
        graph.nodes.pop();
        graph.add("back", "math", reading(1)).unwrap();
        assert_eq!(graph.cycle(), Some(vec![1, 2, 3]));
    }
}

//! Reading a tree takes no memory. This is a program of its own, since the heap is the whole process's.

use peak_alloc::PeakAlloc;
use views::python_xebnf as python;
use xebnf::typed::Flow;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Reads children by position, by kind, by label, and by a label that the next child decides.
struct Reader(usize);

impl<'a> python::Visitor<'a> for Reader {
    fn enter_assignment(&mut self, node: python::Assignment<'a>) -> Flow {
        self.0 += node.target().count() + node.value().text().len();
        Flow::Continue
    }

    fn enter_subscript(&mut self, node: python::Subscript<'a>) -> Flow {
        self.0 += node.index().count() + node.object().text().len();
        Flow::Continue
    }

    fn enter_slice(&mut self, node: python::Slice<'a>) -> Flow {
        self.0 += node.span().len() + node.stop().iter().count() + node.labelled("step").count();
        Flow::Continue
    }
}

#[test]
fn views_and_labels_need_no_index_and_no_allocation() {
    let read = |lines: usize| {
        let text = "a = b = c[:, d:e:f]\n".repeat(lines);
        let (tree, mut reader) = (python::parse(&text).into_result().unwrap(), Reader(0));
        let before = HEAP.current_usage();
        HEAP.reset_peak_usage();
        python::visit(tree.root(), &mut reader);
        let nodes = tree.root().descendants().count();
        (reader.0, nodes, HEAP.peak_usage() - before)
    };
    // The parser makes its automata at their first use.
    read(1);
    assert_eq!(read(1000), (24_000, 19_001, 0));
}

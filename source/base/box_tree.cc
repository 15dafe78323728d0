#include <saiga/base/box_tree.h>

namespace saiga
{
  BoxTree::BoxTree(const std::vector<Box> &boxes, const std::vector<double> &handicaps)
  {
    std::vector<Node> leaves(boxes.size());
    for (std::size_t i = 0; i < boxes.size(); ++i)
      leaves[i] = {boxes[i], handicaps.empty() ? 0 : handicaps[i], int(i), -1};
    nodes.reserve(2 * leaves.size());
    if (!leaves.empty())
      build(leaves.begin(), leaves.end());
  }

  void
  BoxTree::build(const std::vector<Node>::iterator first, const std::vector<Node>::iterator last)
  {
    const std::size_t number = nodes.size();
    Node              node{Box(), infinity, last - first == 1 ? first->item : -1};
    Box               centers;
    for (auto leaf = first; leaf != last; ++leaf)
      {
        node.box.add(leaf->box);
        node.handicap = std::min(node.handicap, leaf->handicap);
        centers.add(leaf->box.center());
      }
    nodes.push_back(node);
    if (node.item < 0)
      {
        const Vec3 size   = centers.size();
        const int  axis   = size.x >= std::max(size.y, size.z) ? 0 : (size.y >= size.z ? 1 : 2);
        const auto middle = first + (last - first) / 2;
        std::nth_element(first, middle, last, [&](const Node &a, const Node &b) {
          return a.box.center()[axis] < b.box.center()[axis];
        });
        build(first, middle);
        build(middle, last);
      }
    nodes[number].past = int(nodes.size());
  }
} // namespace saiga

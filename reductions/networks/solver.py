"""Sparse Cholesky factorisation, and those entries of the inverse that lie in the matrix's pattern.

Unknowns are gathered in nodes (a station's coordinates and orientations). The nodes are ordered by
minimum degree and merged into blocks along the elimination tree. Each block is a dense front of a
multifrontal factorisation, and the inverse follows from Takahashi's recursion on the same fronts.

All dense work goes through scipy's BLAS: numpy has its own, and their threads hinder each other.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import scipy

from reductions.arrays import Array
from reductions.networks.model import NONE, Indices

Sparse = Any  # scipy has no type annotations
BLOCK_NODES = 24
# A pivot below this share of its unknown's own weight is rounding noise.
SMALLEST_PIVOT = 1e-13


@dataclass(frozen=True)
class Block:
    """The unknowns start:stop of the elimination order, and the later ones that they touch.

    `in_parent` tells where the `border` lies in the front of the block `parent`.
    """

    start: int
    stop: int
    border: Indices
    parent: int
    in_parent: Indices


@dataclass(frozen=True)
class Plan:
    """`order` lists the unknowns as eliminated; `pattern` is the lower triangle in that order."""

    order: Indices
    rank: Indices
    blocks: list[Block]
    pattern: Sparse


def _merge(graph: Sparse) -> tuple[Indices, Indices]:
    """Return the nodes in the order of elimination, and the limits of the blocks in it."""
    count = graph.shape[0]
    # SuperLU offers its order only with a factorisation, so it gets an easy matrix of this pattern.
    easy = scipy.sparse.diags_array(np.diff(graph.indptr) + 1e-6) - graph
    factors = scipy.sparse.linalg.splu(
        easy.tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        panel_size=4,
        options={"SymmetricMode": True},
    )
    lower = factors.L
    heights = np.diff(lower.indptr)
    below = np.where(lower.indices > np.repeat(np.arange(count), heights), lower.indices, count)
    parents = np.minimum.reduceat(below, lower.indptr[:-1]).tolist()
    height, size, merged = heights.tolist(), [1] * count, [False] * count
    for node, parent in enumerate(parents):
        if parent < count and (
            size[node] + size[parent] <= BLOCK_NODES or height[node] == height[parent] + 1
        ):
            merged[node] = True
            size[parent] += size[node]
    top = list(range(count))
    children: dict[int, list[int]] = {}
    for node in reversed(range(count)):
        if merged[node]:
            top[node] = top[parents[node]]
        else:
            above = top[parents[node]] if parents[node] < count else NONE
            children.setdefault(above, []).append(node)
    # Depth first, so that few fronts wait for their parent at a time.
    visited, stack = [], children[NONE]
    while stack:
        visited.append(stack.pop())
        stack += children.get(visited[-1], [])
    number = np.empty(count, np.intp)
    number[visited[::-1]] = np.arange(len(visited))
    block = number[top]
    order = np.argsort(factors.perm_c)[np.argsort(block, kind="stable")]
    return order, np.concatenate([[0], np.cumsum(np.bincount(block))])


def plan(nodes: Indices, links: Sparse) -> Plan:
    """Prepare for matrices whose unknown i belongs to `nodes[i]`.

    `links` is a symmetric matrix over the nodes. Where it has an entry, and within a node, the
    matrix may have entries and the inverse is computed.
    """
    size = len(nodes)
    if not size:
        return Plan(nodes, nodes, [], scipy.sparse.csc_array((0, 0)))
    used, nodes = np.unique(nodes, return_inverse=True)
    graph = scipy.sparse.csr_array(links)[used][:, used] + scipy.sparse.eye_array(len(used))
    graph.data[:] = 1
    node_order, node_limits = _merge(graph)
    places = np.argsort(node_order)[nodes]
    order = np.argsort(places, kind="stable")
    limits = np.searchsorted(places[order], node_limits).tolist()
    member = scipy.sparse.csr_array((np.ones(size), (np.arange(size), nodes[order])))
    pattern = scipy.sparse.csc_array(scipy.sparse.tril(member @ graph @ member.T, format="csc"))
    owner = np.repeat(np.arange(len(limits) - 1), np.diff(limits))
    inherited: list[list[Indices]] = [[] for _ in limits]
    borders = []
    for index, (start, stop) in enumerate(pairwise(limits)):
        own = pattern.indices[pattern.indptr[start] : pattern.indptr[stop]]
        touched = np.zeros(size - start, bool)
        for rows in (own, *inherited[index]):
            touched[rows - start] = True
        borders.append(border := np.flatnonzero(touched[stop - start :]) + stop)
        if len(border):
            inherited[owner[border[0]]].append(border)
    blocks = []
    for (start, stop), border in zip(pairwise(limits), borders, strict=True):
        parent, in_parent = NONE, border
        if len(border):
            parent = int(owner[border[0]])
            front = np.concatenate([np.arange(limits[parent], limits[parent + 1]), borders[parent]])
            in_parent = np.searchsorted(front, border)
        blocks.append(Block(start, stop, border, parent, in_parent))
    return Plan(order, np.argsort(order), blocks, pattern)


def _entries(matrix: Sparse, block: Block, local: Indices) -> tuple[slice, Indices, Indices]:
    """Return the block's stretch of a lower triangle's data, and its rows and columns in the front.

    `local` is scratch space of one index an unknown.
    """
    width = block.stop - block.start
    local[block.start : block.stop] = np.arange(width)
    local[block.border] = np.arange(width, width + len(block.border))
    pointers = matrix.indptr[block.start : block.stop + 1]
    stretch = slice(pointers[0], pointers[-1])
    columns = np.repeat(np.arange(width), pointers[1:] - pointers[:-1])
    return stretch, local[matrix.indices[stretch]], columns


def _cholesky(square: Array) -> tuple[Array, list[int]]:
    """Factorise a lower triangle. A pivot that vanishes is set to 1, and its index is given."""
    lower, failed = scipy.linalg.lapack.dpotrf(square, lower=1)
    if not failed and lower.diagonal().min() ** 2 > SMALLEST_PIVOT:
        return lower, []
    lower, held = np.tril(square), []
    for column in range(len(lower)):
        lower[column:, column] -= lower[column:, :column] @ lower[column, :column]
        if not lower[column, column] > SMALLEST_PIVOT:
            held.append(column)
            lower[column, column] = 1.0
        lower[column:, column] /= np.sqrt(lower[column, column])
    return np.asfortranarray(lower), held


@dataclass(frozen=True)
class Factor:
    """The Cholesky factor of a matrix scaled by `scale` on both sides, block by block.

    If the matrix is singular, `held` lists unknowns whose diagonal was raised to make it regular.
    The solutions for their unit vectors then span the null space.
    """

    plan: Plan
    scale: Array
    panels: list[tuple[Array, Array]]
    held: Indices

    def solve(self, right: Array) -> Array:
        """Solve for one right-hand side, or for a matrix of them in columns."""
        if not right.size:
            return np.zeros(right.shape)
        work = (right.reshape(len(right), -1) * self.scale[:, None])[self.plan.order]
        steps = list(zip(self.plan.blocks, self.panels, strict=True))
        for block, (square, below) in steps:
            own = slice(block.start, block.stop)
            work[own] = part = scipy.linalg.blas.dtrsm(1.0, square, work[own], lower=1)
            if block.parent != NONE:
                work[block.border] -= scipy.linalg.blas.dgemm(1.0, below, part)
        for block, (square, below) in reversed(steps):
            own = slice(block.start, block.stop)
            if block.parent != NONE:
                work[own] -= scipy.linalg.blas.dgemm(1.0, below, work[block.border], trans_a=1)
            work[own] = scipy.linalg.blas.dtrsm(1.0, square, work[own], lower=1, trans_a=1)
        return (work[self.plan.rank] * self.scale[:, None]).reshape(right.shape)

    def selected_inverse(self) -> Sparse:
        """Return the inverse on the plan's pattern; what is absent is unknown, not zero.

        With Y = L₂₁L₁₁⁻¹: Z₂₁ = −Z₂₂Y and Z₁₁ = (L₁₁L₁₁ᵀ)⁻¹ − YᵀZ₂₁, from the last block to the
        first. Only lower triangles are kept.
        """
        blocks, pattern, order = self.plan.blocks, self.plan.pattern, self.plan.order
        values, local = np.empty(pattern.nnz), np.empty(len(order), np.intp)
        fronts: list[tuple[int, Array]] = []
        for index in reversed(range(len(blocks))):
            block, (square, below) = blocks[index], self.panels[index]
            width = len(square)
            front = np.empty((width + len(below),) * 2, order="F")
            inverse = scipy.linalg.lapack.dtrtri(square, lower=1)[0]
            corner = scipy.linalg.blas.dsyrk(1.0, inverse, trans=1, lower=1)
            if block.parent != NONE:
                while fronts[-1][0] != block.parent:
                    fronts.pop()
                outer = fronts[-1][1].T[block.in_parent].take(block.in_parent, axis=1).T
                ratio = scipy.linalg.blas.dtrmm(1.0, inverse, below, side=1, lower=1)
                front[width:, width:] = outer
                front[width:, :width] = side = scipy.linalg.blas.dsymm(-1.0, outer, ratio, lower=1)
                corner = scipy.linalg.blas.dgemm(
                    -1.0, ratio, side, 1.0, corner, trans_a=1, overwrite_c=1
                )
            front[:width, :width] = corner
            fronts.append((index, front))
            stretch, rows, columns = _entries(pattern, block, local)
            values[stretch] = front[rows, columns]
        rows, columns = order[pattern.indices], np.repeat(order, np.diff(pattern.indptr))
        values *= self.scale[rows] * self.scale[columns] * np.where(rows == columns, 0.5, 1.0)
        half = scipy.sparse.csr_array((values, (rows, columns)), shape=pattern.shape)
        return half + half.T


def factorise(plan: Plan, matrix: Sparse, weights: Array) -> Factor:
    """Factorise a symmetric, positive semidefinite matrix that lies within the plan's pattern.

    `weights` is what each pivot is judged against: the diagonal, or more, and never zero.
    """
    scale, given = 1 / np.sqrt(weights), matrix.tocoo()
    rows, columns = plan.rank[given.row], plan.rank[given.col]
    keep = np.flatnonzero(rows >= columns)
    values = given.data[keep] * scale[given.row[keep]] * scale[given.col[keep]]
    lower = scipy.sparse.csc_array((values, (rows[keep], columns[keep])), shape=matrix.shape)
    local = np.empty(len(scale), np.intp)
    updates: dict[int, list[tuple[Indices, Array]]] = {}
    panels, held = [], []
    for index, block in enumerate(plan.blocks):
        width = block.stop - block.start
        size = width + len(block.border)
        flat = np.zeros(size * size)
        front = flat.reshape(size, size).T
        stretch, rows, columns = _entries(lower, block, local)
        front[rows, columns] = lower.data[stretch]
        for places, update in updates.pop(index, ()):
            np.add.at(flat, (places[:, None] * size + places).ravel(), update.ravel(order="F"))
        square, vanished = _cholesky(front[:width, :width])
        held += [block.start + column for column in vanished]
        below = np.empty((0, width))
        if block.parent != NONE:
            below = scipy.linalg.blas.dtrsm(
                1.0, square, front[width:, :width], side=1, lower=1, trans_a=1
            )
            update = scipy.linalg.blas.dsyrk(-1.0, below, 1.0, front[width:, width:], lower=1)
            updates.setdefault(block.parent, []).append((block.in_parent, update))
        panels.append((square, below))
    return Factor(plan, scale, panels, plan.order[held])

"""A set arrives as a list, and an indexed parameter as a mapping."""


def spanning_tree(cities, distance):
    """The length of a shortest tree that joins the cities, by Prim's method."""

    def link(a, b):
        return min(distance[a, b], distance[b, a])

    reach, total = {city: link(cities[0], city) for city in cities[1:]}, 0
    while reach:
        nearest = min(reach, key=reach.get)
        total += reach.pop(nearest)
        reach = {city: min(known, link(nearest, city)) for city, known in reach.items()}
    return total

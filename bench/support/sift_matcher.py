"""Finds details by OpenCV's SIFT, on one thread. Reads {pictures, details} as JSON, and prints hits and CPU times."""
import json
import sys
import time

import cv2
import numpy as np

RATIO = 0.75
LEAST_INLIERS = 8
SHORTLIST = 10
TIMED_BY_BRUTE_FORCE = 3

cv2.setNumThreads(1)
sift = cv2.SIFT_create()


def features(path):
    points, descriptors = sift.detectAndCompute(cv2.imread(path, cv2.IMREAD_GRAYSCALE), None)
    if descriptors is None:
        descriptors = np.zeros((0, 128), np.float32)
    return np.float32([point.pt for point in points]), descriptors


def inliers(detail, picture):
    """Lowe's ratio test, then RANSAC. A place in the picture counts once."""
    if min(len(detail[1]), len(picture[1])) < 2:
        return 0
    pairs = [a for a, b in cv2.BFMatcher().knnMatch(detail[1], picture[1], k=2) if a.distance < RATIO * b.distance]
    if len(pairs) < LEAST_INLIERS:
        return 0
    there = picture[0][[pair.trainIdx for pair in pairs]]
    _, fits = cv2.estimateAffinePartial2D(detail[0][[pair.queryIdx for pair in pairs]], there)
    return len(np.unique(there[fits.ravel() == 1], axis=0))


def hits(detail, numbers):
    counts = sorted(((inliers(detail, pictures[number]), int(number)) for number in numbers), reverse=True)
    return [number + 1 for count, number in counts if count >= LEAST_INLIERS]


def by_brute_force(path):
    return hits(features(path), range(len(pictures)))


def by_flann(path):
    """Checks only the pictures that hold the nearest neighbours of two or more keypoints."""
    detail = features(path)
    if len(detail[1]) == 0:
        return []
    nearest, _ = forest.knnSearch(detail[1], 1, params={"checks": 64})
    votes = np.bincount(owners[nearest.ravel()])
    return hits(detail, [number for number in np.argsort(-votes)[:SHORTLIST] if votes[number] >= 2])


def timed(work, items):
    start = time.process_time()
    results = [work(item) for item in items]
    return results, 1000 * (time.process_time() - start) / len(items)


task = json.load(sys.stdin)
pictures, analysis_ms = timed(features, task["pictures"])
owners = np.repeat(np.arange(len(pictures)), [len(points) for points, _ in pictures])
descriptors = np.concatenate([descriptors for _, descriptors in pictures])
forest = cv2.flann_Index(descriptors, {"algorithm": 1, "trees": 4})
found, flann_ms = timed(by_flann, task["details"])
_, brute_ms = timed(by_brute_force, task["details"][:TIMED_BY_BRUTE_FORCE])
print(json.dumps({"hits": found, "analysisMs": analysis_ms, "flannMs": flann_ms, "bruteMs": brute_ms}))

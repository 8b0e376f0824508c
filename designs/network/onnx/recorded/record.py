"""Records ONNX Runtime's outputs for small models, which recorded.test.ts holds our importer to.

    pip install onnx onnxruntime ml-dtypes skl2onnx tensorflow-cpu tf2onnx torch onnxscript
    python record.py graphs sklearn keras pytorch

Each case is a zip archive of the model, its inputs `x.npy` and its outputs `y.npy`. For exported
classifiers `y` holds probabilities, and `labels.npy` what the library itself predicts.
"""

import re
import sys
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path

import ml_dtypes
import numpy as np
import onnx
import onnxruntime

HERE = Path(__file__).parent
random = np.random.default_rng(1)


def normal(*shape):
    return random.normal(size=shape).astype(np.float32)


@contextmanager
def case(name, x, labels=None):
    """Yields the path to write a model to."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        model = folder / "model.onnx"
        yield model
        session = onnxruntime.InferenceSession(model)
        port = session.get_inputs()[0]
        batch = port.shape[0] if isinstance(port.shape[0], int) else len(x)
        y = [row for part in np.split(x, len(x) // batch) for row in session.run(None, {port.name: part})[-1]]
        np.save(folder / "x.npy", x)
        np.save(folder / "y.npy", [list(row.values()) if isinstance(row, dict) else row for row in y])
        if labels is not None:
            np.save(folder / "labels.npy", np.array(labels.tolist()))
        with zipfile.ZipFile(HERE / f"{name}.zip", "w") as archive:
            for file in sorted(folder.iterdir()):
                archive.writestr(zipfile.ZipInfo(file.name), file.read_bytes(), zipfile.ZIP_DEFLATED)


# Name: opset, input shape, nodes. `w3x4` is a random constant of that shape, `p3` a positive one.
GRAPHS = {
    "gemm": (7, "N,6", """a = Gemm<alpha=0.5, beta=-2.0, transB=1>(x, w5x6, w5) b = Sigmoid(a)
        c = Transpose(b) d = Gemm<transA=1>(c, w5x4, w1) e = Gemm<transB=1>(w3x4, d, w3x1)
        f = Transpose(e) y = Gemm<beta=3.0>(x, w6x3, f)"""),
    "matmul": (13, "N,3,4", """a = MatMul(x, w4x5) b = Add(w5, a) c = Relu(b) d = MatMul(w2x3, c)
        e = Add(d, w2x1) f = Add(e, w2x5) y = MatMul(f, w5)"""),
    "conv": (11, "N,4,9,8", """a = Conv<strides=[2,1], pads=[1,0,2,1], dilations=[1,2], group=2>(x, w6x2x3x2, w6)
        b = BatchNormalization<epsilon=0.1>(a, w6, v6, u6, p6) c = Relu(b)
        d = Conv<auto_pad="SAME_UPPER", strides=[2,2], group=6>(c, w6x1x2x2)
        e = Conv<auto_pad="SAME_LOWER">(d, w3x6x2x2) y = Conv<auto_pad="VALID">(e, w2x3x1x2)"""),
    "conv-1d": (22, "N,2,9", "a = Conv<pads=[1,1]>(x, w3x2x3) y = MaxPool<kernel_shape=[2]>(a)"),
    "conv-3d": (13, "N,2,3,4,3", "y = Conv<pads=[0,1,0,0,1,1]>(x, w2x2x2x3x2, w2)"),
    "residual": (9, "N,3,4,4", """a = Conv<pads=[1,1,1,1]>(x, w3x3x3x3) b = Relu(a) c = Add(a, b)
        d = BatchNormalization(c, w3, v3, u3, p3) e = Conv(d, w3x3x1x1) f = Identity(e)
        g = Mul(f, w3x1x1) h = Sum(g, e, x) i, mask = Dropout<ratio=0.3>(h) y = GlobalAveragePool(i)"""),
    "pools": (19, "N,2,12,11", """a = MaxPool<kernel_shape=[2,3], dilations=[2,1], pads=[1,1,0,1]>(x)
        b = AveragePool<kernel_shape=[3,2], strides=[2,2], pads=[1,0,1,0], ceil_mode=1>(a)
        c = AveragePool<kernel_shape=[3,3], strides=[2,2], pads=[1,1,1,1], ceil_mode=1, count_include_pad=1>(b)
        d = MaxPool<kernel_shape=[2,2], strides=[2,2], ceil_mode=1>(c) e = GlobalMaxPool(x) y = Sub(d, e)"""),
    "shape-chain": (11, "N,2,3,4", """a = Transpose<perm=[0,3,1,2]>(x) s = Shape(a)
        zero = Constant<value=int64{0}>() n = Gather(s, zero) batch = Unsqueeze<axes=[0]>(n)
        rest = Constant<value=int64[1]{-1}>() target = Concat<axis=0>(batch, rest)
        b = Reshape(a, target) y = MatMul(b, w24x3)"""),
    "fixed-batch": (14, "4,2,6", """rows = Constant<value_ints=[8,6]>() a = Reshape(x, rows)
        b = Gemm(a, w6x3, w3) flat = Constant<value_ints=[4,-1]>() c = Reshape(b, flat) y = Relu(c)"""),
    "softmax-11": (11, "N,3,4", "a = Softmax(x) b = LogSoftmax<axis=2>(a) y = Flatten(b)"),
    "softmax-13": (13, "N,3,4", "a = Softmax<axis=1>(x) y = LogSoftmax(a)"),
    "host-9": (9, "N,4,5", """a = Slice<starts=[1], ends=[-1], axes=[2]>(x)
        b = Pad<pads=[0,1,0,0,0,2], value=0.5>(a) c = Clip<min=-1.0, max=1.0>(b) d = LeakyRelu(c)
        e = ReduceMean<axes=[1]>(d) f = Squeeze<axes=[1]>(e) y = Tanh(f)"""),
    "host-21": (21, "N,4,5", """from = Constant<value_ints=[-1]>() to = Constant<value_ints=[-9]>()
        axis = Constant<value_ints=[2]>() by = Constant<value_ints=[-2]>() a = Slice(x, from, to, axis, by)
        b = Div(a, p3) c = Cast<to=6>(b) d = CastLike(c, x) e = Concat<axis=-1>(d, x)
        y = ReduceMax<keepdims=0>(e, axis)"""),
    "activations": (20, "N,3,4", """m = MatMul(x, w4x4) a = PRelu(m, w3x1) b = Elu<alpha=0.7>(m) c = Gelu(m)
        d = Gelu<approximate="tanh">(m) e = Erf(m) f = HardSigmoid(m) g = HardSigmoid<alpha=0.3, beta=0.4>(m)
        h = HardSwish(m) i = Softplus(m) j = Abs(m) k = Exp(x) n = MatMul(x, v4x4) o = Max(n, w4, x) p = Min(o, p4)
        q = LayerNormalization(m, w4) r = LayerNormalization<axis=1, epsilon=0.1>(m, w3x4, v3x4)
        y = Concat<axis=1>(a, b, c, d, e, f, g, h, i, j, k, p, q, r)"""),
    # The last three follow the patterns in the source of PyTorch's two exporters and of tf2onnx.
    "like-dynamo": (20, "N,2,6,6", """n = Shape<start=0, end=1>(x) four = Constant<value_ints=[4]>()
        nought = Constant<value_float=0.0>() zeros = Expand(nought, four)
        a = Conv<auto_pad="NOTSET", group=1, pads=[1,1,1,1]>(x, w4x2x8x8, zeros)
        six = Constant<value_int=6>() top = CastLike(six, a) b = Clip(a, nought, top)
        axes = Constant<value_ints=[-1,-2]>() c = ReduceMean<keepdims=1, noop_with_empty_axes=0>(b, axes)
        d = Sigmoid(c) e = Mul(b, d) rest = Constant<value_ints=[-1]>() to = Concat<axis=0>(n, rest)
        f = Reshape<allowzero=1>(e, to) y = Gemm<transA=0, transB=1, alpha=1.0, beta=1.0>(f, w70x4, w70)"""),
    "like-torchscript": (17, "N,1,4,4", """given = Constant<value_ints=[0,1,2,1]>() count = Size(given)
        eight = Constant<value_ints=[8]>() more = Sub(eight, count)
        zeros = ConstantOfShape<value=int64[1]{0}>(more) all = Concat<axis=0>(given, zeros)
        two = Constant<value_ints=[-1,2]>() pairs = Reshape(all, two) back = Constant<value_ints=[-1]>()
        end = Constant<value_ints=[-9223372036854775807]>() axis = Constant<value_ints=[0]>()
        flipped = Slice(pairs, back, end, axis, back) sides = Transpose<perm=[1,0]>(flipped)
        flat = Reshape(sides, back) pads = Cast<to=7>(flat) a = Pad<mode="constant">(x, pads)
        b = Conv<kernel_shape=[3,3]>(a, w2x1x3x3, w2) c = Flatten<axis=1>(b) y = Gemm<transB=1>(c, w3x30, w3)"""),
    "like-tf2onnx": (15, "N,5,5,2", """a = Transpose<perm=[0,3,1,2]>(x) b = Conv<auto_pad="SAME_UPPER">(a, w3x2x2x2)
        c = Transpose<perm=[0,2,3,1]>(b) d = Add(c, w1x1x1x3) root = Sqrt(p3) scale = Reciprocal(root)
        e = Mul(d, scale) f = Relu(e) s = Shape(f) picks = Constant<value_ints=[0,2,3,1]>() t = Gather(s, picks)
        u = Cast<to=6>(t) zero = Constant<value_ints=[0]>() one = Constant<value_ints=[1]>()
        n = Slice(u, zero, one, zero) rest = Constant<value=int32[1]{75}>() packed = Concat<axis=0>(n, rest)
        to = Cast<to=7>(packed) g = Reshape(f, to) h = MatMul(g, w75x4) y = Add(h, w4)"""),
}


def graph_model(opset, shape, nodes, constants):
    header = f'<ir_version: 10, opset_import: ["" : {opset}]>'
    model = onnx.parser.parse_model(f"{header} case (float[{shape}] x) => (float[] y) {{ {nodes} }}")
    model.graph.initializer.extend(constants)
    return model


def graphs():
    for name, (opset, shape, nodes) in GRAPHS.items():
        constants = []
        for constant in sorted(set(re.findall(r"\b[uvwp]\d[\dx]*\b", nodes))):
            values = normal(*map(int, constant[1:].split("x")))
            constants.append(onnx.numpy_helper.from_array(abs(values) if constant[0] == "p" else values, constant))
        with case(f"graph-{name}", normal(4, *map(int, shape.split(",")[1:]))) as path:
            external = {"save_as_external_data": name == "like-dynamo", "location": "model.onnx.data"}
            onnx.save(graph_model(opset, shape, nodes, constants), path, **external)

    for dtype in (np.float16, ml_dtypes.bfloat16, np.float32, np.float64):
        listed, raw = normal(2, 3, 3).astype(dtype)
        listed[0, 0] = 3e-6
        code = onnx.helper.np_dtype_to_tensor_dtype(np.dtype(dtype))
        constants = [onnx.helper.make_tensor("listed", code, (3, 3), listed), onnx.numpy_helper.from_array(raw, "raw")]
        nodes = "v = Cast<to=1>(listed) w = Cast<to=1>(raw) a = MatMul(x, v) y = MatMul(a, w)"
        with case(f"graph-{np.dtype(dtype).name}", normal(4, 3)) as path:
            onnx.save(graph_model(13, "N,3", nodes, constants), path)


def sklearn():
    from skl2onnx import to_onnx
    from sklearn.linear_model import LogisticRegression
    from sklearn.neural_network import MLPClassifier
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    def mlp(activation):
        return MLPClassifier((6,), activation, solver="lbfgs", max_iter=10, random_state=1)

    x = normal(24, 4) * 2 + 1
    for name, model, classes, options in [
        ("mlp", mlp("relu"), [3, 5, 8], None),
        ("mlp-binary", mlp("logistic"), [0, 1], {"zipmap": False}),
        ("pipeline", make_pipeline(StandardScaler(), mlp("tanh")), ["ash", "elm", "oak"], None),
        ("logistic", LogisticRegression(), ["ash", "elm", "oak"], None),
        ("logistic-binary", LogisticRegression(), [-1, 1], None),
    ]:
        model.fit(x, np.array(classes)[x[:, : len(classes)].argmax(axis=1)])
        with case(f"sklearn-{name}", x, model.predict(x)) as path:
            onnx.save(to_onnx(model, x[:1], options=options), path)


def keras():
    from keras import Input, Model, layers

    def mlp(x):
        x = layers.Dense(7, activation="relu")(layers.Flatten()(layers.Rescaling(0.5, offset=-0.2)(x)))
        x = layers.Dropout(0.2)(layers.BatchNormalization()(x))
        x = layers.LayerNormalization()(layers.Dense(6, activation="tanh")(x))
        return layers.Dense(1, activation="sigmoid")(layers.Dense(5, activation="elu")(x))

    def cnn(x):
        x = layers.MaxPooling2D()(layers.Conv2D(3, 3, activation="relu")(x))
        x = layers.Conv2D(4, 2, padding="same", activation="relu")(x)
        return layers.Dense(3, activation="softmax")(layers.Flatten()(x))

    def resnet(x):
        x = layers.Conv2D(4, 3, strides=2, use_bias=False)(layers.ZeroPadding2D(((1, 0), (1, 2)))(x))
        x = layers.ReLU()(layers.BatchNormalization()(x))
        branch = layers.ReLU(6)(layers.BatchNormalization()(layers.DepthwiseConv2D(3, padding="same")(x)))
        x = layers.ReLU()(layers.Add()([x, layers.BatchNormalization()(layers.Conv2D(4, 1)(branch))]))
        x = layers.GlobalAveragePooling2D()(layers.AveragePooling2D(2, padding="same")(x))
        return layers.Dense(3, activation="softmax")(x)

    for build, shape in [(mlp, (3, 4)), (cnn, (9, 8, 1)), (resnet, (10, 8, 3))]:
        port = Input(shape)
        model = Model(port, build(port))
        for weight in model.weights:
            values = normal(*weight.shape) / 2
            weight.assign(abs(values) + 0.5 if "variance" in weight.name else values)
        x = normal(6, *shape)
        scores = model(x).numpy()
        labels = scores.argmax(axis=1) if scores.shape[1] > 1 else (scores[:, 0] > 0.5).astype(int)
        with case(f"keras-{build.__name__}", x, labels) as path:
            model.export(str(path), format="onnx")


def drop_stack_traces(path):
    """They hold the paths of whoever records."""
    model = onnx.load(path, load_external_data=False)
    for node in model.graph.node:
        del node.metadata_props[:]
    path.write_bytes(model.SerializeToString())


def pytorch():
    import torch
    from torch import nn

    class Cnn(nn.Module):
        def __init__(self):
            super().__init__()
            self.first, self.second, self.last = nn.Conv2d(1, 3, 3), nn.Conv2d(3, 4, 2, padding=1), nn.Linear(64, 3)

        def forward(self, x):
            x = self.second(nn.functional.max_pool2d(self.first(x).relu(), 2)).relu()
            return self.last(x.view(x.size(0), -1)).softmax(1)

    class Resnet(nn.Module):
        def __init__(self):
            super().__init__()
            self.stem = nn.Sequential(nn.Conv2d(3, 4, 3, 2, 1, bias=False), nn.BatchNorm2d(4), nn.ReLU())
            self.branch = nn.Sequential(nn.Conv2d(4, 4, 3, padding=2, dilation=2, groups=2), nn.BatchNorm2d(4))
            self.head = nn.Sequential(nn.AdaptiveAvgPool2d(1), nn.Flatten(), nn.Linear(4, 3), nn.Softmax(1))

        def forward(self, x):
            x = self.stem(x)
            return self.head((x + self.branch(x)).relu())

    mlp = nn.Sequential(nn.Flatten(), nn.Linear(12, 7), nn.BatchNorm1d(7), nn.ReLU(), nn.Dropout(0.2),
                        nn.Linear(7, 3), nn.Softmax(1))
    for name, model, shape in [("mlp", mlp, (3, 4)), ("cnn", Cnn(), (1, 9, 8)), ("resnet", Resnet(), (3, 10, 8))]:
        for key, weight in model.eval().state_dict().items():
            if weight.is_floating_point():
                values = normal(*weight.shape) / 2
                weight.copy_(torch.from_numpy(abs(values) + 0.5 if "running_var" in key else values))
        x = normal(6, *shape)
        labels = model(torch.from_numpy(x)).argmax(1).numpy()
        sample = (torch.from_numpy(x[:2]),)
        # The first has a fixed batch, and its weights may lie in a file beside it.
        with case(f"pytorch-dynamo-{name}", x, labels) as path:
            torch.onnx.export(model, sample, path)
            drop_stack_traces(path)
        with case(f"pytorch-torchscript-{name}", x, labels) as path:
            torch.onnx.export(model, sample, path, dynamo=False, input_names=["x"], dynamic_axes={"x": [0]})


for group in sys.argv[1:]:
    {"graphs": graphs, "sklearn": sklearn, "keras": keras, "pytorch": pytorch}[group]()
